"""A closed spur gear as binary STL."""

import math
import struct

from .vectors import Vec, cross, sub, tidy, unit

TEETH = 16
# One tooth: the fraction of its pitch, and the radius there.
TOOTH = ((0.0, 17), (0.2, 17), (0.27, 19.2), (0.4, 21), (0.6, 21), (0.73, 19.2), (0.8, 17))
# The front half of the cross-section, from the rim to the bore: radius and height.
SECTION = ((14.5, 3), (13.5, 1.2), (8.5, 1.2), (7.5, 2.2), (7.5, 4.5), (7, 5), (4.5, 5), (4, 4.5))


def section(fraction: float, rim: float) -> list[Vec]:
    front = [(rim, 2.5), (rim - 0.5, 3), *SECTION]
    loop = front + [(radius, -height) for radius, height in reversed(front)]
    angle = math.tau * fraction
    return [tidy((r * math.cos(angle), r * math.sin(angle), z), 4) for r, z in loop]


def facet(a: Vec, b: Vec, c: Vec) -> bytes:
    return struct.pack("<12fH", *tidy(unit(cross(sub(b, a), sub(c, a)))), *a, *b, *c, 0)


def make() -> dict[str, bytes]:
    loops = [section((i + part) / TEETH, rim) for i in range(TEETH) for part, rim in TOOTH]
    facets = []
    for before, after in zip(loops, loops[1:] + loops[:1]):
        for i in range(len(before)):
            facets.append(facet(before[i - 1], after[i - 1], after[i]))
            facets.append(facet(before[i - 1], after[i], before[i]))
    header = b"Spur gear, in millimetres. Made by meshscope's make-samples.".ljust(80)
    return {"models/gear.stl": header + struct.pack("<I", len(facets)) + b"".join(facets)}
