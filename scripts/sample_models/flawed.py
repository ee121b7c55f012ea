"""A ball with one of each common flaw. A comment in the file announces each."""

import math
from dataclasses import replace

from .obj import numbers, text
from .shapes import blob, welded
from .vectors import Vec, mix, scale, unit


def face(*corners: int) -> str:
    return "f " + " ".join(f"{i + 1}//{i + 1}" for i in corners)


def flaw(code: str, what: str) -> str:
    return f"# FLAW {code}: {what}"


def make() -> dict[str, bytes]:
    ball = welded(blob((1, 1, 1), 16, 10))
    ball = replace(ball, normals=ball.positions)
    count = len(ball.positions)

    def vertex_near(x: float, y: float) -> int:
        return min(range(count), key=lambda i: math.dist(ball.positions[i], unit((x, y, 1))))

    def centre(corners: tuple[int, ...]) -> Vec:
        a, b, c = (ball.positions[i] for i in corners)
        return mix(mix(a, b, 0.5), c, 1 / 3)

    def face_near(x: float, y: float) -> tuple[int, ...]:
        return min(ball.triangles, key=lambda corners: math.dist(centre(corners), unit((x, y, 1))))

    normals = [[f"vn {numbers(normal)}"] for normal in ball.normals]
    for (x, y), factor, code, what in (
        ((-0.9, 0.5), 0, "zero-normal", "it has no direction"),
        ((0.4, -0.8), 3, "non-unit-normal", "three times too long"),
        ((-0.4, -0.3), -1, "normal-against-winding", "it points inwards"),
    ):
        i = vertex_near(x, y)
        normals[i] = [flaw(code, what), f"vn {numbers(scale(ball.normals[i], factor))}"]

    fin, doubled, flipped = face_near(0.8, 1.2), face_near(-0.3, 0.7), face_near(0.7, -0.1)
    hole, twin = face_near(0.15, 0.2), face_near(-0.9, -0.9)
    tip, lost, copy = count, count + 1, count + 3
    extras = [
        ("", numbers(scale(centre(fin), 1.5)), ball.normals[fin[0]]),
        (flaw("non-finite", "a position that is not a number"), "nan 0 0", (0, 0, 1)),
        (flaw("unused-vertex", "no face uses it"), "0 1.2 0", (0, 1, 0)),
        (flaw("duplicate-vertex", f"the same as vertex {twin[0] + 1}"),
         numbers(ball.positions[twin[0]]), ball.normals[twin[0]]),
    ]  # fmt: skip

    faces = {corners: [face(*corners)] for corners in ball.triangles}
    faces[hole] = [flaw("open-edge", "a face is missing here")]
    faces[flipped] = [flaw("inconsistent-winding", "listed backwards"), face(*reversed(flipped))]
    faces[doubled] += [flaw("duplicate-primitive", "the face above, again"), face(*doubled)]
    faces[fin] += [flaw("non-manifold-edge", "a third face on an edge"), face(*fin[:2], tip)]
    faces[twin] = [face(copy, *twin[1:])]
    lines = [
        "# Run `meshscope check` on this file, or open it and click through the problems.",
        flaw("missing-file", "there is no such library"),
        "mtllib lost.mtl",
        *(f"v {numbers(position)}" for position in ball.positions),
        *(line for note, position, _ in extras for line in (note, f"v {position}") if line),
        *(line for group in normals for line in group),
        *(f"vn {numbers(normal)}" for _, _, normal in extras),
        *(line for group in faces.values() for line in group),
        flaw("degenerate-primitive", "two corners are the same"),
        face(20, 20, 21),
        "# This face uses the vertex that is not a number.",
        face(40, 60, lost),
        flaw("index-out-of-range", "there is no vertex 999"),
        "f 1//1 30//30 999//1",
    ]
    return {"models/flawed.obj": text(lines)}
