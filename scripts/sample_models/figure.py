"""A small robot: skinned, with three morph targets and a clip for each kind of interpolation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .glb import Column, Glb, Json
from .shapes import Surface, blob, join, ring, tube
from .vectors import Vec, add, mix, rotation, smoothstep, spline, sub, tidy

CREAM, ORANGE = (0.86, 0.82, 0.72), (0.9, 0.24, 0.04)
SLATE, BLACK = (0.07, 0.09, 0.12), (0.008, 0.01, 0.016)
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
STILL = (0.0, 0.0, 0.0)
SIDES = (("left", 1), ("right", -1))
MORPHS = ("smile", "blink", "plump")

# Each joint's parent, and where it stands at rest in the model's space.
JOINTS: dict[str, tuple[str, Vec]] = {
    "hips": ("", (0, 0.62, 0)),
    "chest": ("hips", (0, 0.86, 0)),
    "head": ("chest", (0, 1.16, 0)),
    "antenna": ("head", (0, 1.68, 0)),
}
for side, x in SIDES:
    JOINTS |= {
        f"{side} shoulder": ("chest", (0.27 * x, 1.02, 0)),
        f"{side} elbow": (f"{side} shoulder", (0.42 * x, 0.82, 0)),
        f"{side} hand": (f"{side} elbow", (0.51 * x, 0.6, 0)),
        f"{side} thigh": ("hips", (0.14 * x, 0.58, 0)),
        f"{side} knee": (f"{side} thigh", (0.15 * x, 0.35, 0)),
        f"{side} foot": (f"{side} knee", (0.16 * x, 0.12, 0)),
    }
NUMBERS = {name: number for number, name in enumerate(JOINTS)}


def place(joint: str) -> Vec:
    return JOINTS[joint][1]


@dataclass
class Part:
    surface: Surface
    color: Vec
    bones: Sequence[str]  # one, or two that blend across the second's height
    morph: str = ""
    displace: Callable[[Vec], Vec] = lambda position: STILL

    def influences(self, position: Vec) -> tuple[Vec, Vec]:
        first, second = self.bones[0], self.bones[-1]
        if first == second:
            return (NUMBERS[first], 0, 0, 0), (1, 0, 0, 0)
        reach = math.copysign(0.11, place(second)[1] - place(first)[1])
        height = place(second)[1]
        share = round(smoothstep(height - reach, height + reach, position[1]) * 256) / 256
        joints = (NUMBERS[first] if share < 1 else 0, NUMBERS[second] if share > 0 else 0, 0, 0)
        return joints, (1 - share, share, 0, 0)


def limb(joints: Sequence[str], radius: float) -> Part:
    path = spline([(*place(joint), radius) for joint in joints])
    return Part(tube(path, 12, 18), SLATE, joints[:2])


def ball(centre: Vec, radii: Vec, color: Vec, bone: str, squareness: float = 2) -> Part:
    columns = 32 if max(radii) > 0.2 else 16
    return Part(blob(radii, columns, columns * 5 // 8, squareness).moved(centre), color, [bone])


def swell(position: Vec) -> Vec:
    amount = 0.35 * smoothstep(0.32, 0, abs(position[1] - 0.78))
    return (position[0] * amount, 0, position[2] * amount)


def shell_parts() -> list[Part]:
    torso = blob((0.27, 0.31, 0.21), 32, 20, 2.8).moved((0, 0.83, 0))
    badge = blob((0.11, 0.075, 0.03), 16, 10, 3.5).moved((0, 0.92, 0.195))
    stalk = tube(spline([(0, 1.86, 0, 0.01), (0, 1.66, 0, 0.018)]), 8, 2)
    parts = [
        Part(torso, CREAM, ["hips", "chest"], "plump", swell),
        Part(badge, ORANGE, ["hips", "chest"], "plump", swell),
        Part(ring(0.1, 1.15, 0.035, 20), SLATE, ["chest"]),
        Part(stalk, SLATE, ["antenna"]),
        ball((0, 1.43, 0), (0.37, 0.27, 0.28), CREAM, "head", 3.2),
        ball((0, 1.43, 0.2), (0.29, 0.185, 0.105), BLACK, "head", 4),
    ]
    for side, x in SIDES:
        shoulder, hand, foot = f"{side} shoulder", f"{side} hand", f"{side} foot"
        parts += [
            ball((0.37 * x, 1.43, 0), (0.05, 0.11, 0.11), ORANGE, "head", 2.6),
            ball(place(shoulder), (0.085, 0.085, 0.085), ORANGE, shoulder),
            limb([shoulder, f"{side} elbow", hand], 0.042),
            ball(add(place(hand), (0.01 * x, -0.04, 0)), (0.075, 0.09, 0.075), CREAM, hand),
            limb([f"{side} thigh", f"{side} knee", foot], 0.055),
            ball((0.16 * x, 0.075, 0.04), (0.105, 0.075, 0.16), ORANGE, foot, 2.8),
        ]
    return parts


def glowing_parts() -> list[Part]:
    eye_height = 1.47

    def shut(position: Vec) -> Vec:
        return (0, 0.88 * (eye_height - position[1]), 0)

    def grin(position: Vec) -> Vec:
        return (0.5 * position[0], 11 * position[0] ** 2 - 0.02, 0)

    eye = blob((0.042, 0.062, 0.014), 16, 10, 2.4)
    mouth = blob((0.06, 0.011, 0.012), 24, 8, 3).moved((0, 1.34, 0.301))
    return [
        *(Part(eye.moved((0.125 * x, eye_height, 0.302)), CREAM, ["head"], "blink", shut)
          for _, x in SIDES),
        Part(mouth, CREAM, ["head"], "smile", grin),
        ball((0, 1.88, 0), (0.04, 0.04, 0.04), CREAM, "antenna"),
    ]  # fmt: skip


def primitive(glb: Glb, parts: Sequence[Part], material: int, colored: bool) -> Json:
    vertices = [(part, position) for part in parts for position in part.surface.positions]
    joints, weights = zip(*(part.influences(position) for part, position in vertices))
    columns = {"JOINTS_0": Column(joints, "B"), "WEIGHTS_0": Column(weights)}
    if colored:
        colors = [(*(round(c * 255) for c in part.color), 255) for part, _ in vertices]
        columns = {"COLOR_0": Column(colors, "B", True)} | columns
    result = glb.primitive(join(*(part.surface for part in parts)), material, **columns)
    offsets = [
        [tidy(part.displace(position)) if part.morph == name else STILL for part, position in vertices]
        for name in MORPHS
    ]
    return result | {"targets": [{"POSITION": glb.sparse_accessor(Column(o))} for o in offsets]}


class Clip:
    """Node numbers are joint numbers; the mesh's node follows them."""

    def __init__(self, glb: Glb, name: str, seconds: float) -> None:
        self.glb, self.seconds = glb, seconds
        self.json: Json = {"name": name, "channels": [], "samplers": []}
        self.clocks: dict[int, int] = {}
        glb.add("animations", self.json)

    def channel(self, node: int, path: str, keys: int, rows: Sequence[Vec], kind: str) -> None:
        if keys not in self.clocks:
            times = Column([(self.seconds * i / (keys - 1),) for i in range(keys)])
            self.clocks[keys] = self.glb.accessor(times, bounded=True)
        target = {"node": node, "path": path}
        self.json["channels"].append({"sampler": len(self.json["samplers"]), "target": target})
        output = self.glb.accessor(Column([tidy(row) for row in rows]))
        sampler = {"input": self.clocks[keys], "output": output, "interpolation": kind}
        self.json["samplers"].append(sampler)

    def turn(self, joint: str, axis: Vec, degrees: Sequence[float]) -> None:
        rows = [rotation(axis, angle) for angle in degrees]
        self.channel(NUMBERS[joint], "rotation", len(rows), rows, "LINEAR")

    def swing(self, joint: str, axis: Vec, middle: float, reach: float, phase: float = 0,
              cycles: int = 1) -> None:  # fmt: skip
        steps = 12 * cycles
        waves = [math.sin(math.tau * (cycles * i / steps + phase)) for i in range(steps + 1)]
        self.turn(joint, axis, [middle + reach * wave for wave in waves])

    def lift(self, heights: Sequence[float]) -> None:
        """Cubic with level tangents, so that the hips ease into each height."""
        rows = [row for y in heights for row in (STILL, add(place("hips"), (0, y, 0)), STILL)]
        self.channel(NUMBERS["hips"], "translation", len(heights), rows, "CUBICSPLINE")

    def morph(self, weights: Sequence[Vec], kind: str) -> None:
        rows = [(weight,) for key in weights for weight in key]
        self.channel(len(JOINTS), "weights", len(weights), rows, kind)


def walk(clip: Clip) -> None:
    clip.lift([0, -0.035, 0, -0.035, 0])
    clip.swing("chest", Y, 0, 9)
    clip.swing("head", Y, 0, -6)
    clip.swing("antenna", X, 0, 14, cycles=2)
    for side, x in SIDES:
        phase = 0 if x > 0 else 0.5
        clip.swing(f"{side} thigh", X, -8, 30, phase)
        clip.swing(f"{side} knee", X, 28, 26, phase - 0.2)
        clip.swing(f"{side} foot", X, -12, 10, phase + 0.4)
        clip.swing(f"{side} shoulder", X, 0, -32, phase)
        clip.swing(f"{side} elbow", X, -28, -16, phase)


def wave(clip: Clip) -> None:
    clip.turn("right shoulder", Z, [0, -72, -76, -72, -76, -72, 0])
    clip.turn("right elbow", Z, [0, -30, -75, -25, -75, -25, -75, -25, -75, -30, 0])
    clip.turn("head", Z, [0, -9, -11, -9, 0])
    clip.turn("chest", Z, [0, -5, -5, -5, 0])
    clip.swing("antenna", Z, 0, 12, cycles=3)
    clip.morph([(1, 1 if i in (7, 16) else 0, 0) for i in range(21)], "STEP")


def jump(clip: Clip) -> None:
    clip.lift([0, -0.1, 0.5, -0.1, 0])
    clip.turn("chest", X, [0, 14, -8, 14, 0])
    clip.turn("antenna", X, [0, 20, -30, 30, 0])
    for side, x in SIDES:
        clip.turn(f"{side} thigh", X, [0, -38, 5, -38, 0])
        clip.turn(f"{side} knee", X, [0, 76, 20, 76, 0])
        clip.turn(f"{side} foot", X, [0, -38, 15, -38, 0])
        clip.turn(f"{side} shoulder", Z, [0, -8 * x, 85 * x, 10 * x, 0])
    rest, squashed = (0.6, 0, 0), (0, 1, 1)
    clip.morph([rest, squashed, (1, 0, 0), mix(rest, squashed, 0.9), rest], "LINEAR")


def make() -> dict[str, bytes]:
    glb = Glb()
    for name, (parent, position) in JOINTS.items():
        offset = tidy(sub(position, place(parent))) if parent else position
        children = [NUMBERS[child] for child, (owner, _) in JOINTS.items() if owner == name]
        node: Json = {"name": name, "translation": offset}
        glb.add("nodes", node | ({"children": children} if children else {}))
    shell = glb.material("shell", (1, 1, 1), 0, 0.32)
    glow = glb.material("glow", (0.02, 0.1, 0.12), 0, 0.5)
    glb.document["materials"][glow]["emissiveFactor"] = (0.15, 0.85, 1)
    mesh = {
        "name": "robot",
        "primitives": [
            primitive(glb, shell_parts(), shell, colored=True),
            primitive(glb, glowing_parts(), glow, colored=False),
        ],
        "weights": (0.6, 0, 0),
        "extras": {"targetNames": MORPHS},
    }
    binds = [(*X, 0, *Y, 0, *Z, 0, *tidy(sub(STILL, place(name))), 1) for name in JOINTS]
    skin = {"joints": list(NUMBERS.values()), "inverseBindMatrices": glb.accessor(Column(binds))}
    robot = {"name": "robot", "mesh": glb.add("meshes", mesh), "skin": glb.add("skins", skin)}
    roots = [NUMBERS["hips"], glb.add("nodes", robot)]
    walk(Clip(glb, "walk", 1))
    wave(Clip(glb, "wave", 2.5))
    jump(Clip(glb, "jump", 1.2))
    return {"models/figure.glb": glb.finish(roots)}
