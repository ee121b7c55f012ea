"""A crate: six quads that share 8 v, 4 vt and 6 vn lines, with colour, specular and normal maps."""

import math

from .obj import Obj, box_corners, library
from .pictures import normal_map, png
from .vectors import Vec, mix, noise, scale, smoothstep

SIZE = 256
FRAME, BRACE, PLANKS = 0.13, 0.06, 5


def timber(x: float, y: float) -> tuple[int, float, float, float, float]:
    """Which board is on top, the place along and across it, how far in from its edge, its height."""
    inset_x, inset_y = min(x, 1 - x), min(y, 1 - y)
    if inset_y < FRAME:
        return 1 + (y > 0.5), x, y, min(FRAME - inset_y, inset_y + 0.004), 1
    if inset_x < FRAME:
        edge = min(FRAME - inset_x, inset_x + 0.004, inset_y - FRAME)
        return 3 + (x > 0.5), y, x, edge, 1
    inside = min(inset_x, inset_y) - FRAME
    across = (x + y - 1) / math.sqrt(2)
    if abs(across) < BRACE:
        return 5, (x - y) / math.sqrt(2), across, min(BRACE - abs(across), inside), 0.8
    plank, part = divmod((x - FRAME) / (1 - 2 * FRAME) * PLANKS, 1)
    gap = min(part, 1 - part) * (1 - 2 * FRAME) / PLANKS
    return 6 + int(plank), y, x, min(gap, inside / 3, (abs(across) - BRACE) / 3), 0.4


def texel(x: float, y: float) -> tuple[Vec, Vec, float]:
    """Colour, specular strength and height."""
    inset_x, inset_y = min(x, 1 - x), min(y, 1 - y)
    plate = min(0.2 - max(inset_x, inset_y), 0.095 - min(inset_x, inset_y))
    if plate > 0:
        spots = ((0.05, 0.05), (0.05, 0.155), (0.155, 0.05))
        rivet = max(1 - (min(math.dist((inset_x, inset_y), s) for s in spots) / 0.02) ** 2, 0)
        iron = mix((0.25, 0.27, 0.3), (0.42, 0.44, 0.47), 0.5 * noise(40 * x, 40 * y) + 0.7 * rivet)
        return iron, (1,), 3 + smoothstep(0, 0.008, plate) + 2.5 * rivet
    board, along, across, edge, level = timber(x, y)
    wander = noise(3 * along + 7 * board, 14 * across)
    grain = noise(2 * along + 5 * board, 110 * across + 7 * wander)
    wood = mix((0.55, 0.34, 0.16), (0.84, 0.62, 0.35), 0.55 * grain + 0.45 * wander)
    bevel = smoothstep(0, 0.011, edge)
    return scale(wood, (0.72 + 0.28 * level) * (0.4 + 0.6 * bevel)), (0.12,), 3 * level * bevel


def make() -> dict[str, bytes]:
    texels = [[texel((x + 0.5) / SIZE, (y + 0.5) / SIZE) for x in range(SIZE)] for y in range(SIZE)]
    model = Obj()
    model.solid("crate", box_corners((-0.5, 0, -0.5), (0.5, 1, 0.5)), [(0, 0), (1, 0), (1, 1), (0, 1)])
    material: dict[str, Vec | str] = {
        "Ka": (0.6, 0.45, 0.3),
        "Kd": (1, 1, 1),
        "Ks": (0.6, 0.6, 0.6),
        "Ns": (48,),
        "map_Kd": "crate-color.png",
        "map_Ks": "crate-specular.png",
        "norm": "crate-normal.png",
    }
    return {
        "models/crate.obj": model.finish("crate.mtl"),
        "models/crate.mtl": library({"crate": material}),
        "models/crate-color.png": png([[t[0] for t in row] for row in texels]),
        "models/crate-specular.png": png([[t[1] for t in row] for row in texels]),
        "models/crate-normal.png": png(normal_map([[t[2] for t in row] for row in texels])),
    }
