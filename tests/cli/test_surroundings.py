"""Pipes, full disks, terminals, locales, a missing driver, and starting the window."""
import json
import os
import pty
import re
import resource
import shutil
import subprocess
import time
from pathlib import Path

from harness import FRONT, MESHSCOPE, QUAD, Case, example, main
from models import LABELLED_PLY, scene

BIG = "builtin:sphere:200x200"
FORMATS = ["text", "csv", "json", "hex", "c"]


class Surroundings(Case):
    files = {"a.obj": QUAD, "a.ply": LABELLED_PLY}

    def start(self, *arguments, **streams):
        return subprocess.Popen([MESHSCOPE, *arguments], cwd=self.folder, env=self.environment(TERM="xterm"), **streams)


class Output(Surroundings):
    def test_closed_pipe_ends_quietly(self):
        for name in FORMATS:
            with self.start("dump", BIG, "--format", name, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
                child.stdout.read(10)
                child.stdout.close()
                self.assertEqual((child.stderr.read(), child.wait()), (b"", 0), name)

    def test_full_disk_is_an_error(self):
        commands = [*(f"dump {BIG} --format {name}" for name in FORMATS), "dump a.obj", "dump a.obj --glsl", "info a.obj",
                    "info a.obj --stats", "check a.obj", "diff a.obj a.obj", "--help", "--version"]
        with open("/dev/full", "wb") as full:
            for command in commands:
                self.expect(command, into=full, exit=1, stderr=["standard output", "No space left"])
        self.expect("dump a.obj -o /dev/full", exit=1, stderr=["/dev/full", "No space left"])

    def test_failed_write_leaves_the_old_file(self):
        old = self.write("out/old.csv", "precious")
        self.expect(f"dump {BIG} --format csv -o out/old.csv", exit=1, stderr=["old.csv", "too large"],
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)))
        self.expect("dump a.ply --table vertex --attributes nothing -o out/old.csv", exit=1)
        self.assertEqual((old.read_text(), os.listdir(old.parent)), ("precious", ["old.csv"]))

    def test_replacing_keeps_the_link_and_the_mode(self):
        real = self.write("real.txt", "old")
        real.chmod(0o640)
        (self.folder / "link.txt").symlink_to("real.txt")
        self.assertEqual(self.expect("dump a.obj -o link.txt").stdout, "")
        self.assertEqual((real.read_text(), real.stat().st_mode & 0o777), (self.expect("dump a.obj").stdout, 0o640))

    def test_standard_output_by_name(self):
        for name in ["-", "/dev/stdout", "/dev/fd/1"]:
            self.expect(["dump", "a.obj", "-o", name], stdout="Drawing 4 points")
            log = self.write("log.txt", "earlier\n")
            with log.open("ab") as appended:
                self.expect(["dump", "a.obj", "-o", name], into=appended)
            self.assertTrue(log.read_text().startswith("earlier\nDrawing 4 points"), name)

    test_missing_folder = example("dump a.obj -o nowhere/a.txt", exit=1, stderr="nowhere/a.txt")
    test_folder_as_the_file = example("dump a.obj -o .", exit=1, stderr="directory")

    def test_dump_streams_in_constant_memory(self):
        """A million rows make over 30 MB of CSV."""
        self.write("v.bin", (b"\xdb\x0f\x49\xc0" * 3000) * 1000)

        def peak_megabytes(rows):
            with self.start("dump", "v.bin", "--raw", "POSITION:f32x3", "--raw-topology", "points", "--format", "csv",
                            "--rows", rows, "-o", "/dev/stdout", stdout=subprocess.PIPE) as child:
                # With the last megabyte unread it is still running, and can be asked.
                for _ in range(int(rows[1:]) * 33 // 1_000_000 - 1):
                    child.stdout.read(1_000_000)
                status = Path(f"/proc/{child.pid}/status").read_text()
                child.stdout.read()
            return int(status.split("VmHWM:")[1].split()[0]) / 1000

        self.assertLess(peak_megabytes(":1000000") - peak_megabytes(":400000"), 10)


class Terminal(Surroundings):
    def slow_check(self, reader, writer, *options):
        """Its errors fill the stream, which holds it up until it is old enough to show progress."""
        with self.start("check", *options, *["absent" * 30 + ".obj"] * 1000, BIG, stdout=subprocess.DEVNULL, stderr=writer):
            os.close(writer)
            text = os.read(reader, 1)
            time.sleep(0.4)
            return text + self.drain(reader)

    @staticmethod
    def drain(reader):
        text = b""
        try:
            while more := os.read(reader, 1 << 16):
                text += more
        except OSError:  # how a terminal reports that its other end is closed
            pass
        os.close(reader)
        return text

    def test_progress_shows_and_is_wiped(self):
        text = self.slow_check(*pty.openpty())
        shown = rb"\r[A-Z][^\r\n]*\.\.\.[^\r\n]*\x1b\[K"
        rest, runs = re.subn(rb"(" + shown + rb")+\r\x1b\[K", b"", text)
        self.assertGreater(runs, 0)
        self.assertNotIn(b"\x1b", rest)

    def test_no_progress_elsewhere(self):
        self.assertNotIn(b"\x1b", self.slow_check(*os.pipe()))
        self.assertNotIn(b"\x1b", self.slow_check(*pty.openpty(), "--quiet"))

    def test_colours(self):
        for variables, colored in [({"TERM": "xterm"}, True), ({"TERM": "xterm", "NO_COLOR": "1"}, False),
                                   ({"TERM": "dumb"}, False)]:
            reader, writer = pty.openpty()
            self.expect("dump a.obj --format hex", into=writer, env=variables)
            os.close(writer)
            self.assertEqual(b"\x1b[" in self.drain(reader), colored, variables)


class Locale(Surroundings):
    # The command leaves the locale alone, but hosts of the library, such as Qt, do not.
    ADOPT_LOCALE = """#include <locale.h>
        #include <stdio.h>
        __attribute__((constructor)) static void adopt(void) {
            setlocale(LC_ALL, "");
            fprintf(stderr, "half is %g\\n", 0.5);
        }"""

    def test_decimal_comma_changes_nothing(self):
        self.write("adopt.c", self.ADOPT_LOCALE)
        subprocess.run([os.environ.get("CC", "cc"), "-shared", "-fPIC", "adopt.c", "-o", "adopt.so"], cwd=self.folder,
                       check=True)
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "de_DE.UTF-8"], check=True)
        german = {"LOCPATH": str(self.folder), "LC_ALL": "de_DE.UTF-8", "LD_PRELOAD": str(self.folder / "adopt.so"),
                  "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
        self.write("s.scope.json", scene({"model": "a.ply", "position": [0.25, 0, 0]}))
        shading = f"--shader fill --set fillColor=0.25,0.5,1 {FRONT} --fov 45.5"
        for command in [*(f"dump a.ply --decoded --format {name}" for name in FORMATS), "dump a.ply --precision 3",
                        "dump a.ply --filter 'POSITION.x > 1.25' --histogram POSITION.y", "info s.scope.json --stats",
                        "info s.scope.json --stats --json", "check a.ply", "diff a.ply a.ply --tolerance 0.5",
                        f"reflect {shading}", f"probe a.obj --pixel 20,30 --json {shading}", f"render a.ply -o - {shading}"]:
            with self.subTest(command):
                self.assertEqual(self.expect(command, env=german, stderr="half is 0,5").raw,
                                 self.expect(command, env={"LC_ALL": "C"}).raw)


class NoDriver(Surroundings):
    NO_GL = {"__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent.json"}

    def test_drawing_says_what_is_needed(self):
        for command in ["render a.obj", "probe a.obj --pixel 1,1", "reflect --shader phong", "dump a.obj --stage shader"]:
            self.expect(command, env=self.NO_GL, exit=1, stderr=["OpenGL 3.3", "libegl-mesa0"])

    def test_the_rest_works(self):
        for command in ["info a.obj", "dump a.obj", "dump a.obj --stage file", "check a.obj", "diff a.obj a.obj"]:
            self.expect(command, env=self.NO_GL, stderr=None)

    test_bad_input_is_told_first = example("render absent.obj", env=NO_GL, exit=1, stderr="absent.obj")


class Window(Surroundings):
    """A copy of the command, beside a script that stands for the window."""

    def view(self, *arguments, window=True):
        program = shutil.copy(MESHSCOPE, self.write("bin/meshscope", ""))
        if window:
            self.write("bin/meshscope-window", '#!/bin/sh\necho "$@"\n').chmod(0o755)
        (self.folder / "handed").mkdir(exist_ok=True)
        variables = self.environment(DISPLAY=":none", LD_LIBRARY_PATH=str(Path(MESHSCOPE).parent),
                                     TMPDIR=str(self.folder / "handed"))
        return subprocess.run([program, *arguments], cwd=self.folder, env=variables, capture_output=True, text=True,
                              check=False)

    def adopted(self, *arguments):
        option, path = self.view(*arguments).stdout.split()
        self.assertEqual(option, "--adopt")
        return json.loads(Path(path).read_text()), path

    def test_plain_inputs_are_passed_on(self):
        self.assertEqual(self.view().stdout, "--\n")
        self.assertEqual(self.view("a.obj", "builtin:cube").stdout, "-- a.obj builtin:cube\n")
        self.assertEqual(self.view("view", "a.obj").stdout, "-- a.obj\n")

    def test_options_become_a_scene(self):
        values, path = self.adopted("a.obj", "a.ply", "--shader", "toon", "--set", "gain=2", "--overlay", "grid")
        self.assert_subset({"shader": "toon", "uniforms": {"gain": [2]}, "overlays": {"grid": True}}, values)
        self.expect(["info", path, "--json"], json={"totals": {"vertices": 8}})

    def test_shader_alone_gets_a_sphere(self):
        self.assert_subset({"objects": [{"model": "builtin:sphere"}]}, self.adopted("--shader", "toon")[0])

    def test_axis_view_is_worked_out(self):
        camera = self.adopted("a.obj", "--view", "back")[0]["camera"]
        self.assertLess(camera["eye"][2], -1)

    def test_mistakes_open_no_window(self):
        for arguments, status in [(["inof", "a.obj"], 2), (["absent.obj"], 1), (["a.obj", "--json"], 2)]:
            done = self.view(*arguments)
            self.assertEqual((done.returncode, done.stdout), (status, ""), arguments)

    def test_built_without_the_window(self):
        done = self.view("a.obj", window=False)
        self.assertEqual(done.returncode, 1)
        self.assertIn("without Qt", done.stderr)

    test_no_display = example("a.obj", exit=1, stderr="needs a display")


if __name__ == "__main__":
    main()
