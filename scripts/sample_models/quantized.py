"""A knot whose vertex is 20 interleaved bytes of integers, by KHR_mesh_quantization."""

import math

from .glb import Column, Glb
from .shapes import around, heading, tessellate
from .vectors import Vec, spline

REACH = 1.5  # the node's scale: what the largest i16 stands for
STEPS = 32767
PALETTE = [(0.9, 0.12, 0.08), (0.95, 0.55, 0.04), (0.04, 0.55, 0.42), (0.04, 0.2, 0.75),
           (0.45, 0.08, 0.6), (0.9, 0.12, 0.08)]  # fmt: skip


def trefoil(t: float) -> Vec:
    angle = math.tau * t
    x = math.sin(angle) + 2 * math.sin(2 * angle)
    y = 2 * math.cos(2 * angle) - math.cos(angle)
    return (0.4 * x, -0.4 * y, -0.4 * math.sin(3 * angle))


def rope(u: float, v: float) -> Vec:
    return around(trefoil(v), heading(trefoil, v), (0, 0, 1), 0.2, u)


def whole(values: Vec, factor: float) -> Vec:
    return tuple(round(x * factor) for x in values)


def make() -> dict[str, bytes]:
    glb = Glb()
    surface = tessellate(rope, 20, 200)
    palette = spline(PALETTE)
    colors = [(*(min(max(c, 0), 1) for c in palette(v)), 1) for _, v in surface.uvs]
    primitive = glb.primitive(
        surface,
        glb.material("lacquer", (1, 1, 1), 0, 0.25),
        POSITION=Column([whole(p, STEPS / REACH) for p in surface.positions], "h"),
        NORMAL=Column([whole(n, 127) for n in surface.normals], "b", True),
        TEXCOORD_0=Column([whole(uv, 65535) for uv in surface.uvs], "H", True),
        COLOR_0=Column([whole(color, 255) for color in colors], "B", True),
    )
    mesh = glb.add("meshes", {"name": "knot", "primitives": [primitive]})
    node = glb.add("nodes", {"name": "knot", "mesh": mesh, "scale": [REACH / STEPS] * 3})
    for key in ("extensionsUsed", "extensionsRequired"):
        glb.document[key] = ["KHR_mesh_quantization"]
    return {"models/quantized.glb": glb.finish([node])}
