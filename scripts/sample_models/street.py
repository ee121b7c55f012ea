"""A street at night: moonlight, street lamps and headlights as spots, and shops as point lights."""

import json
import re
from typing import Any

from .obj import BOX_FACES, Obj, box_corners, library
from .shapes import blob, lathe, tube
from .vectors import Vec, scale, scatter, spline

KERB, FRONT, STOREY, HALF_LENGTH = 0.15, -3.0, 2.7, 13.5
LAMP_PLACES, LAMP_Z, LAMP_HEIGHT, LAMP_REACH = (-9.0, -0.6, 7.8), -0.5, 4.3, 1.2
CAR = (-4.6, 0.0, 4.1)

# From the left: width, storeys, wall, and the colour of a shop's awning or none.
HOUSES = (
    (5.0, 3, "brick", ""),
    (5.6, 2, "plaster", "red"),
    (4.8, 4, "slate", ""),
    (6.0, 3, "ochre", "green"),
    (5.6, 2, "brick", ""),
)


def matte(color: Vec, shine: float = 0.04, tightness: float = 16) -> dict[str, Vec]:
    return {"Ka": color, "Kd": color, "Ks": (shine,) * 3, "Ns": (tightness,)}


def glowing(color: Vec) -> dict[str, Vec]:
    return matte((0, 0, 0), 0) | {"Ke": color}


MATERIALS = {
    "asphalt": matte((0.3, 0.31, 0.34), 0.5, 40),
    "paving": matte((0.55, 0.54, 0.52)),
    "paint": matte((0.88, 0.87, 0.82)),
    "brick": matte((0.6, 0.3, 0.23)),
    "plaster": matte((0.8, 0.75, 0.66)),
    "slate": matte((0.4, 0.48, 0.58)),
    "ochre": matte((0.78, 0.58, 0.3)),
    "roof": matte((0.27, 0.25, 0.3), 0.2),
    "red": matte((0.75, 0.12, 0.1), 0.7, 64),
    "green": matte((0.1, 0.45, 0.33)),
    "leaves": matte((0.2, 0.45, 0.2)),
    "iron": matte((0.12, 0.13, 0.15), 0.4, 48),
    "glass": matte((0.08, 0.12, 0.2), 0.8, 96),
    "warm-window": glowing((1, 0.76, 0.38)),
    "dim-window": glowing((0.62, 0.38, 0.18)),
    "bulb": glowing((1, 0.96, 0.82)),
    "tail-light": glowing((0.9, 0.05, 0.03)),
}


def ground(model: Obj) -> None:
    length = 2 * HALF_LENGTH
    model.box("asphalt", (-HALF_LENGTH, -0.4, -8), (length, 0.4, 15))
    model.box("paving", (-HALF_LENGTH, 0, 6), (length, KERB, 1))
    for i in range(18):
        for z in (FRONT, FRONT / 2):
            model.box("paving", (-HALF_LENGTH + 1.5 * i + 0.02, 0, z + 0.02), (1.46, KERB, 1.46))
    for x in (-13, -10, -7, -4, -1, 7.5, 10.5):
        model.box("paint", (x, 0, 2.93), (1.6, 0.01, 0.14))
    for i in range(6):
        model.box("paint", (2.4, 0, 0.3 + 0.98 * i), (3, 0.01, 0.5))


def window(model: Obj, pane: str, x: float, y: float, width: float, height: float) -> None:
    left = x - width / 2
    model.box("paint", (left - 0.09, y - 0.09, FRONT), (width + 0.18, height + 0.18, 0.05))
    for i in range(2):
        for low, high in ((0, 0.62), (0.66, 1)):
            x0 = left + i * (width / 2 + 0.025)
            x1, y0, y1 = x0 + width / 2 - 0.025, y + low * height, y + high * height
            z = FRONT + 0.07
            model.face(pane, [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)])


def awning(model: Obj, color: str, left: float, width: float) -> None:
    stripes = 9
    for i in range(stripes):
        x0, x1 = left + width * i / stripes, left + width * (i + 1) / stripes
        edge = [(2.8, FRONT), (2.4, FRONT + 1.1), (2.2, FRONT + 1.1)]
        for (y0, z0), (y1, z1) in zip(edge, edge[1:]):
            corners = [(x0, y1, z1), (x1, y1, z1), (x1, y0, z0), (x0, y0, z0)]
            model.face("paint" if i % 2 else color, corners)


def roof(model: Obj, wall: str, left: float, width: float, eaves: float) -> None:
    right, back, ridge = left + width, FRONT - 5, (eaves + 1.7, FRONT - 2.5)
    model.box("paint", (left, eaves - 0.2, FRONT), (width, 0.2, 0.22))
    model.face("roof", [(left, eaves, FRONT), (right, eaves, FRONT), (right, *ridge), (left, *ridge)])
    model.face("roof", [(right, eaves, back), (left, eaves, back), (left, *ridge), (right, *ridge)])
    model.face(wall, [(right, eaves, FRONT), (right, eaves, back), (right, *ridge)])
    model.face(wall, [(left, eaves, back), (left, eaves, FRONT), (left, *ridge)])
    model.box("brick", (left + 0.7, eaves + 0.8, FRONT - 2.4), (0.6, 1.5, 0.6))


def house(model: Obj, left: float, width: float, storeys: int, wall: str, shop: str) -> None:
    eaves = storeys * STOREY + 0.6
    corners = box_corners((left, 0, FRONT - 5), (left + width, eaves, FRONT))
    for face in BOX_FACES[:4]:
        model.face(wall, [corners[k] for k in face])
    roof(model, wall, left, width, eaves)
    columns = [left + width * (i + 0.5) / 3 for i in range(3)]
    for storey in range(storeys):
        for i, x in enumerate(columns):
            if storey > 0 or (i > 0 and not shop):
                pane = ("glass", "warm-window", "glass", "dim-window")
                choice = pane[int(4 * scatter(round(x * 10), storey))]
                window(model, choice, x, storey * STOREY + 1.05, 0.9, 1.35)
    model.box("paint", (columns[0] - 0.6, KERB, FRONT), (1.2, 2.15, 0.05))
    model.box(shop or "green", (columns[0] - 0.48, KERB, FRONT), (0.96, 2.03, 0.08))
    if shop:
        window(model, "warm-window", (columns[1] + columns[2]) / 2, 0.7, width * 0.52, 1.5)
        awning(model, shop, left + 0.25, width - 0.5)


def tree(model: Obj, x: float) -> None:
    model.box("iron", (x - 0.08, KERB, -0.98), (0.16, 1.9, 0.16))
    for offset, radius in (((0, 2.9, 0), 0.95), ((0.5, 2.3, 0.2), 0.65), ((-0.5, 2.4, 0), 0.7)):
        crown = blob((radius,) * 3, 7, 5).moved(offset).moved((x, 0, -0.9))
        for corners in crown.triangles:
            model.face("leaves", [crown.positions[i] for i in corners])


def street() -> bytes:
    model = Obj()
    ground(model)
    left = -HALF_LENGTH
    for width, storeys, wall, shop in HOUSES:
        house(model, left, width, storeys, wall, shop)
        left += width
    for x in (-12.2, 11.6):
        tree(model, x)
    return model.finish("street.mtl")


def lamp() -> bytes:
    """Its arm reaches along +X."""
    model = Obj()
    top = LAMP_HEIGHT
    post = [(0, 0, 0.13), (0, 0.7, 0.07), (0, 2.4, 0.055), (0, top - 0.3, 0.05), (0.2, top + 0.4, 0.04),
            (0.8, top + 0.55, 0.035), (LAMP_REACH, top + 0.25, 0.035)]  # fmt: skip
    model.smooth("iron", tube(spline([(x, y, 0, r) for x, y, r in reversed(post)]), 8, 18))
    shade = lathe(spline([(0, 0.3), (0.14, 0.24), (0.24, 0.1), (0.38, 0.02)]), 12, 4)
    model.smooth("iron", shade.moved((LAMP_REACH, top, 0)))
    model.smooth("bulb", blob((0.2, 0.17, 0.2), 10, 6).moved((LAMP_REACH, top, 0)))
    return model.finish("street.mtl")


def tapered(low: Vec, high: Vec, back: float, front: float, side: float) -> list[Vec]:
    """A box whose top is drawn in."""
    return [
        (x + (-front if k & 1 else back), y, z + (-side if k & 4 else side)) if k & 2 else (x, y, z)
        for k, (x, y, z) in enumerate(box_corners(low, high))
    ]


def car() -> bytes:
    """It faces +X."""
    model = Obj()
    model.box("red", (-1.9, 0.28, -0.8), (3.8, 0.42, 1.6))
    model.solid("red", tapered((-1.88, 0.7, -0.78), (1.88, 0.9, 0.78), 0.08, 0.3, 0.06))
    model.solid("glass", tapered((-1.5, 0.9, -0.72), (0.85, 1.36, 0.72), 0.3, 0.55, 0.12))
    model.solid("paint", tapered((-1.24, 1.36, -0.63), (0.34, 1.44, 0.63), 0.08, 0.1, 0.06))
    model.box("iron", (-2, 0.26, -0.76), (4, 0.12, 1.52))
    for z in (-0.55, 0.55):
        model.smooth("bulb", blob((0.06, 0.12, 0.15), 8, 4).moved((1.9, 0.57, z)))
        model.box("tail-light", (-1.93, 0.52, z - 0.16), (0.04, 0.12, 0.32))
        for x in (-1.15, 1.15):
            model.smooth("iron", blob((0.35, 0.35, 0.14), 10, 8).moved((x, 0.35, 1.36 * z)))
            model.smooth("paint", blob((0.16, 0.16, 0.05), 6, 6).moved((x, 0.35, 1.56 * z)))
    return model.finish("street.mtl")


def light(kind: str, color: Vec, **fields: Any) -> dict[str, Any]:
    return {"type": kind, **fields, "diffuse": color, "specular": color}


def lights() -> list[dict[str, Any]]:
    moon = light("directional", (0.22, 0.29, 0.5), direction=(-0.45, -0.7, -0.55))
    lamps = [
        light("spot", (1, 0.8, 0.5), position=(x, LAMP_HEIGHT, LAMP_Z + LAMP_REACH),
              direction=(0, -1, 0), inner=22, outer=48, intensity=2.6, attenuation=(1, 0, 0.03))
        for x in LAMP_PLACES
    ]  # fmt: skip
    headlights = [
        light("spot", (0.85, 0.92, 1), position=(CAR[0] + 2, 0.6, CAR[2] + z),
              direction=(1, -0.12, 0), inner=8, outer=19, intensity=9, attenuation=(1, 0, 0.01))
        for z in (-0.55, 0.55)
    ]  # fmt: skip
    shops = [
        light("point", color, position=(x, 1.9, FRONT + 1.3), intensity=1.5, attenuation=(1, 0, 0.3))
        for x, color in ((-5.2, (1, 0.5, 0.25)), (5.4, (1, 0.7, 0.35)))
    ]
    return [moon, *lamps, *headlights, *shops]


def scene() -> bytes:
    lamps = [
        {"model": "street/lamp.obj", "position": (x, KERB, LAMP_Z), "rotation": (0, -90, 0)}
        for x in LAMP_PLACES
    ]
    document = {
        "meshscope": 1,
        "shader": "blinn",
        "background": (0.02, 0.03, 0.07),
        "ambient": scale((1, 1.2, 2), 0.05),
        "camera": {"eye": (12, 7.5, 23), "target": (0.5, 4.6, -1), "fov": 40},
        "objects": [
            {"model": "street/houses.obj"},
            *lamps,
            {"model": "street/car.obj", "position": CAR},
            {"model": "models/crate.obj", "position": (1.2, KERB, -2.3), "rotation": (0, 15, 0),
             "scale": (0.8, 0.8, 0.8)},
        ],
        "lights": lights(),
    }  # fmt: skip
    rounded = json.loads(json.dumps(document), parse_float=lambda text: round(float(text), 4))
    spread = json.dumps(rounded, indent=2)
    # Lists of numbers go on one line.
    text = re.sub(r"\[[^][{}]*\]", lambda found: json.dumps(json.loads(found[0])), spread)
    return f"{text}\n".encode()


def make() -> dict[str, bytes]:
    return {
        "street/houses.obj": street(),
        "street/lamp.obj": lamp(),
        "street/car.obj": car(),
        "street/street.mtl": library(MATERIALS),
        "street-at-night.scope.json": scene(),
    }
