"""Textures as PNG files."""

import struct
import zlib
from collections.abc import Sequence

from .vectors import Vec, unit

Rows = Sequence[Sequence[Vec]]


def png(rows: Rows) -> bytes:
    """From rows of grey or RGB values between 0 and 1, top row first."""
    width, channels = len(rows[0]), len(rows[0][0])
    filtered = bytearray()
    above = bytes(width * channels)
    for row in rows:
        line = bytes(round(min(max(x, 0), 1) * 255) for texel in row for x in texel)
        filtered += b"\x02" + bytes((x - y) & 255 for x, y in zip(line, above))
        above = line

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = struct.pack(">IIBBBBB", width, len(rows), 8, 2 if channels == 3 else 0, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(filtered, 9), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))


def normal_map(heights: Sequence[Sequence[float]]) -> Rows:
    """From heights in texels, which repeat sideways. Green points up the image."""
    width, last = len(heights[0]), len(heights) - 1

    def texel(x: int, y: int) -> Vec:
        rightwards = heights[y][(x + 1) % width] - heights[y][x - 1]
        upwards = heights[max(y - 1, 0)][x] - heights[min(y + 1, last)][x]
        return tuple(n / 2 + 0.5 for n in unit((-rightwards, -upwards, 2)))

    return [[texel(x, y) for x in range(width)] for y in range(last + 1)]
