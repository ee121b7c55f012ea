"""An ammonite in its slab, as a scanner would deliver it: one side, noisy, with custom properties."""

import math
import struct

from .shapes import tessellate, welded
from .vectors import Vec, mix, noise, scatter, smoothstep

RADIUS = 52  # millimetres
SHELL_REACH = 52
GROWTH = 2.1  # of the shell in one turn
SLAB, SHELL = 0, 1

HEADER = """ply
format binary_little_endian 1.0
comment Synthetic: made by meshscope's make-samples. Units are millimetres.
element vertex {vertices}
property float x
property float y
property float z
property float nx
property float ny
property float nz
property uchar red
property uchar green
property uchar blue
property uchar label
property float confidence
property ushort intensity
property ushort scan_line
element face {faces}
property list uchar int vertex_indices
end_header
"""


def whorl(x: float, y: float) -> tuple[float, float]:
    """The shell's height at a point, and how far that is up a rib, from 0 to 1."""
    radius = max(math.hypot(x, y), 1e-3)
    angle = math.atan2(y, x) / math.tau + 0.3
    turns = math.log(radius / SHELL_REACH, GROWTH) - angle
    along, across = math.floor(turns) + 1 + angle, turns % 1
    mouth = smoothstep(0.03, 0, along)
    rib = 0.5 + 0.5 * math.cos(math.tau * (22 * along + 0.6 * across**2))
    rib = 0.5 + (rib - 0.5) * smoothstep(-3.2, -1.8, along)
    width = SHELL_REACH * GROWTH**along * (1 - 1 / GROWTH)
    return mouth * width * math.sin(math.pi * across) ** 0.7 * (0.42 + 0.05 * rib), rib


def rock(u: float, v: float) -> Vec:
    angle = math.tau * u
    edge = 0.93 + 0.16 * noise(3 + 2 * math.cos(angle), 3 + 2 * math.sin(angle))
    radius = RADIUS * v**1.35 * edge
    # The slab is trimmed round the shell, which is widest at its mouth.
    x, y = radius * math.cos(angle) - 8 * v**2, radius * math.sin(angle) - 9 * v**2
    grain = 1.6 * noise(x / 9, y / 9) + 0.5 * noise(x / 2.5, y / 2.5)
    return (x, y, whorl(x, y)[0] + grain * v - 9 * smoothstep(0.92, 1.06, v))


def vertex(number: int, position: Vec, normal: Vec) -> bytes:
    x, y, _ = position
    height, rib = whorl(x, y)
    stone = mix((0.42, 0.41, 0.39), (0.6, 0.57, 0.5), noise(x / 5, y / 5))
    fossil = mix((0.47, 0.29, 0.14), (0.9, 0.72, 0.44), 0.65 * rib + 0.35 * noise(x / 7, y / 7))
    color = mix(stone, fossil, smoothstep(0, 0.06 * math.hypot(x, y) + 0.01, height))
    confidence = max(normal[2], 0) * (0.9 + 0.1 * scatter(number))  # steep faces return little
    return struct.pack(
        "<6f4Bf2H",
        *position,
        *normal,
        *(round(c * 255) for c in color),
        SHELL if height > 0 else SLAB,
        round(confidence, 3),
        round(4095 * confidence * sum(color) / 3),
        round(2 * (1.1 * RADIUS - y)),
    )


def make() -> dict[str, bytes]:
    surface = welded(tessellate(rock, 132, 56))
    header = HEADER.format(vertices=len(surface.positions), faces=len(surface.triangles))
    vertices = (vertex(i, *pair) for i, pair in enumerate(zip(surface.positions, surface.normals)))
    faces = (struct.pack("<B3i", 3, *corners) for corners in surface.triangles)
    return {"models/scan.ply": header.encode() + b"".join(vertices) + b"".join(faces)}
