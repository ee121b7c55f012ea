"""A cloisonné teapot: enamel between raised gold wires, which are a normal map."""

import math

from .glb import Column, Glb, Json
from .pictures import normal_map, png
from .shapes import Surface, around, heading, join, lathe, ring, tessellate, tube
from .vectors import Curve, Vec, mix, smoothstep, spline, tidy

# The pattern is one unit wide and TILE_HEIGHT high, and goes round the pot REPEATS times.
TEXELS, TILE_HEIGHT, REPEATS = 224, 4, 10
LATTICE_TOP, LATTICE_BOTTOM, LATTICE_PERIOD = 0.72, 3.12, 1.2
WIRE = 0.019

GOLD = (1.0, 0.83, 0.47)
NAVY = (0.05, 0.16, 0.40)
TEAL = (0.03, 0.47, 0.55)
IVORY = (0.96, 0.94, 0.87)
CORAL = (0.86, 0.25, 0.17)

# Each part of the pattern gives the distance to its nearest wire, and the enamel's colour.
Inlay = tuple[float, Vec]


def flower(x: float, y: float, petals: int, size: float, ground: Vec) -> Inlay:
    radius = math.hypot(x, y)
    sector = math.tau / petals
    angle = (math.atan2(x, y) + sector / 2) % sector - sector / 2
    along, across = radius * math.cos(angle), abs(radius * math.sin(angle))
    # A petal is the lens where two circles overlap.
    petal = math.hypot(along - 0.6 * size, across + 0.2 * size) - 0.46 * size
    heart = radius - 0.26 * size
    if heart < 0:
        return -heart * 1.5, CORAL
    color = mix(mix(IVORY, CORAL, 0.45), IVORY, smoothstep(0.25, 0.6, radius / size))
    return min(abs(petal), heart) * 1.5, color if petal < 0 else ground


def lattice(x: float, y: float) -> Inlay:
    x = abs(x - 0.5)
    phase = math.tau * y / LATTICE_PERIOD
    slope = 0.25 * math.tau / LATTICE_PERIOD * math.sin(phase)
    side = (x - 0.25 + 0.25 * math.cos(phase)) / math.hypot(1, slope)
    half = LATTICE_PERIOD / 2
    if side < 0:
        ground = mix(mix(TEAL, NAVY, 0.45), TEAL, smoothstep(0, 0.16, -side))
        wire, color = flower(x, y % LATTICE_PERIOD - half, 6, 0.28, ground)
    else:
        wire, color = flower(0.5 - x, (y + half) % LATTICE_PERIOD - half, 4, 0.23, NAVY)
    return min(wire, abs(side)), color


def beads(x: float, y: float) -> Inlay:
    return max(math.hypot(x * 8 % 1 - 0.5, y * 8) / 8 - 0.038, -1) * 0.5 + WIRE, CORAL


def arches(x: float, y: float) -> Inlay:
    """Tongues that hang from y = 0."""
    across = abs(x * 3 % 1 - 0.5) / 3
    outer = math.hypot(across, max(y - 0.3, 0)) - 1 / 6
    inner = math.hypot(across, y - 0.3) - 0.06
    color = IVORY if inner < 0 else TEAL if outer < 0 else NAVY
    return min(abs(outer), abs(inner) * 1.5), color


def pattern(x: float, y: float) -> Inlay:
    band = 0.17
    outside = max(LATTICE_TOP - y, y - LATTICE_BOTTOM)
    if outside < 0:
        wire, color = lattice(x, y - LATTICE_TOP)
    elif outside < band:
        wire, color = beads(x, outside - band / 2)
    else:
        wire, color = arches(x, outside - band)
    return min(wire, abs(outside), abs(outside - band)), color


def enamel_material(glb: Glb) -> int:
    inlays = [
        [pattern((x + 0.5) / TEXELS, (y + 0.5) / TEXELS) for x in range(TEXELS)]
        for y in range(TEXELS * TILE_HEIGHT)
    ]

    def metal(wire: float) -> float:
        return smoothstep(WIRE + 0.003, WIRE - 0.003, wire)

    def height(wire: float) -> float:
        ridge = max(1 - (wire / WIRE) ** 2, 0)
        return TEXELS * (0.009 * ridge + 0.004 * smoothstep(WIRE, 0.07, wire))

    def packed(wire: float) -> Vec:
        crevice = smoothstep(0.025, 0, wire - WIRE) * (1 - metal(wire))
        return (1 - 0.45 * crevice, 0.16 + 0.14 * metal(wire), metal(wire))

    sampler = glb.add("samplers", {"minFilter": 9987, "magFilter": 9729})
    colors = [[mix(color, GOLD, metal(wire)) for wire, color in row] for row in inlays]
    normals = normal_map([[height(wire) for wire, _ in row] for row in inlays])
    finishes = [[packed(wire) for wire, _ in row] for row in inlays]
    color = glb.texture("enamel colour", png(colors), sampler)
    finish = glb.texture("occlusion, roughness, metal", png(finishes), sampler)
    material = {
        "name": "cloisonné",
        "pbrMetallicRoughness": {"baseColorTexture": color, "metallicRoughnessTexture": finish},
        "normalTexture": glb.texture("wire relief", png(normals), sampler),
        "occlusionTexture": finish,
    }
    return glb.add("materials", material)


def glaze_material(glb: Glb) -> int:
    """Navy at the root of the spout and teal at its lip, whose inside can be seen."""
    fade = [[mix(NAVY, TEAL, smoothstep(12, 56, y))] * 4 for y in range(64)]
    color = glb.texture("glaze colour", png(fade), glb.add("samplers", {"wrapT": 33071}))
    pbr = {"baseColorTexture": color, "metallicFactor": 0, "roughnessFactor": 0.16}
    return glb.add("materials", {"name": "glaze", "pbrMetallicRoughness": pbr, "doubleSided": True})


BODY = [(0.5, 1.5), (0.76, 1.37), (0.95, 1.13), (1.02, 0.84), (0.95, 0.53), (0.76, 0.28), (0.5, 0.13)]
LID = [(0.1, 1.76), (0.24, 1.72), (0.38, 1.64), (0.47, 1.53)]
KNOB = [(0, 2.05), (0.03, 2.02), (0.095, 1.97), (0.125, 1.91), (0.095, 1.85), (0.05, 1.81),
        (0.08, 1.78), (0.14, 1.74)]  # fmt: skip
FOOT = [(0.52, 0.16), (0.5, 0.11), (0.54, 0.06), (0.6, 0.035), (0.6, 0.005), (0.54, 0), (0.3, 0.01),
        (0, 0.01)]  # fmt: skip
SPOUT = [(0.8, 0.62, 0, 0.27), (1.13, 0.68, 0, 0.2), (1.35, 0.9, 0, 0.145), (1.45, 1.19, 0, 0.11),
         (1.56, 1.41, 0, 0.088), (1.73, 1.53, 0, 0.078)]  # fmt: skip
HANDLE = [(-0.8, 1.2, 0, 0.09), (-1.05, 1.38, 0, 0.062), (-1.38, 1.44, 0, 0.07),
          (-1.62, 1.24, 0, 0.078), (-1.6, 0.9, 0, 0.07), (-1.34, 0.62, 0, 0.056),
          (-1.04, 0.5, 0, 0.052), (-0.82, 0.5, 0, 0.085)]  # fmt: skip


def enamelled(profile: Curve, rows: int, first: float, last: float) -> Surface:
    """Wraps the pattern's rows from `first` to `last`, finer where the pot is narrower."""
    surface = lathe(profile, 6 * REPEATS, rows)
    stations = [0.0]
    for row in range(rows):
        a, b = profile(row / rows), profile((row + 1) / rows)
        stations.append(stations[-1] + math.dist(a, b) / (a[0] + b[0]))
    surface.uvs = [
        tidy((u * REPEATS, first + (last - first) * stations[round(v * rows)] / stations[-1]))
        for u, v in surface.uvs
    ]
    if last < first:
        surface.tangents = [(*tangent[:3], -1.0) for tangent in surface.tangents]
    return surface


def collar(path: Curve, t: float, thickness: float) -> Surface:
    """A ring round a tube."""
    point, along = path(t), heading(path, t)
    reach = thickness / math.hypot(*along)

    def patch(u: float, v: float) -> Vec:
        centre = tuple(p - reach * a * math.cos(math.tau * v) for p, a in zip(point, along))
        return around(centre, along, (0, 0, -1), point[3] + thickness * math.sin(math.tau * v), u)

    return tessellate(patch, 20, 8)


def make() -> dict[str, bytes]:
    glb = Glb()
    enamel = enamel_material(glb)
    gold = glb.material("gold", (1.0, 0.66, 0.22), 1, 0.27)
    glaze = glaze_material(glb)

    def patterned(surface: Surface) -> Json:
        return glb.primitive(
            surface, enamel, TANGENT=Column(surface.tangents), TEXCOORD_0=Column(surface.uvs)
        )

    def part(name: str, primitive: Json, **more: list[int]) -> int:
        mesh = glb.add("meshes", {"name": name, "primitives": [primitive]})
        return glb.add("nodes", {"name": name, "mesh": mesh, **more})

    spout, handle = spline(SPOUT), spline(HANDLE)
    trim = join(
        ring(0.5, 1.51, 0.04),
        lathe(spline(FOOT), 48, 14),
        collar(spout, 1, 0.02),
        collar(spout, 0.88, 0.012),
        collar(spout, 0.2, 0.022),
    )
    pourer = tube(spout, 20, 30)
    grip = join(tube(handle, 16, 42), collar(handle, 0.13, 0.022), collar(handle, 0.87, 0.022))
    body = part("body", patterned(enamelled(spline(BODY), 36, 0, 1)))
    knob = part("knob", glb.primitive(lathe(spline(KNOB), 24, 21), gold))
    parts = [
        body,
        part("lid", patterned(enamelled(spline(LID), 9, 0, 0.48)), children=[knob]),
        part("spout", glb.primitive(pourer, glaze, TEXCOORD_0=Column(pourer.uvs))),
        part("handle", glb.primitive(grip, gold)),
        part("trim", glb.primitive(trim, gold)),
    ]
    return {"models/showcase.glb": glb.finish([glb.add("nodes", {"name": "teapot", "children": parts})])}
