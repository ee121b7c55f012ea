"""A private X server whose pixels can be read, to time any program's first picture the same way."""
import contextlib
import mmap
import os
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

WIDTH, HEIGHT = 1366, 768


class Screen:
    def __init__(self, display: str, pixels: mmap.mmap, home: str) -> None:
        self.environment = {**os.environ, "DISPLAY": display, "XDG_CONFIG_HOME": home,
                            "XDG_DATA_HOME": home, "XDG_STATE_HOME": home, "XDG_RUNTIME_DIR": home}
        self._pixels = pixels
        header_size, = struct.unpack_from(">I", pixels, 0)
        colors, = struct.unpack_from(">I", pixels, 76)
        self._start = header_size + 12 * colors

    def shows_red(self) -> bool:
        """Whether a patch of the screen, larger than any icon, is clearly red."""
        red = 0
        for y in range(0, HEIGHT, 24):
            for x in range(0, WIDTH, 24):
                at = self._start + 4 * (y * WIDTH + x)
                b, g, r = self._pixels[at:at + 3]
                red += r > 90 and r > 2 * max(g, b)
        return red >= 12

    def _wait_until(self, red: bool) -> None:
        deadline = time.monotonic() + 60
        while self.shows_red() != red:
            if time.monotonic() > deadline:
                raise TimeoutError("the model did not " + ("appear" if red else "go away"))
            time.sleep(0.005)

    @contextlib.contextmanager
    def showing(self, command: list[str]) -> Iterator[tuple[float, int]]:
        """Runs a program until its red model is on screen; gives the seconds taken and its pid."""
        start = time.perf_counter()
        process = subprocess.Popen(command, env=self.environment, stdout=subprocess.DEVNULL,
                                   stderr=subprocess.DEVNULL)
        try:
            self._wait_until(True)
            yield time.perf_counter() - start, process.pid
        finally:
            process.kill()
            process.wait()
        self._wait_until(False)


@contextlib.contextmanager
def open_screen() -> Iterator[Screen]:
    with tempfile.TemporaryDirectory() as folder:
        server = subprocess.Popen(["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0",
                                   f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder],
                                  stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        try:
            display = ":" + server.stdout.readline().strip()
            with Path(folder, "Xvfb_screen0").open("rb") as file:
                yield Screen(display, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ), folder)
        finally:
            server.terminate()
            server.wait()
