"""Small vector arithmetic, curves and noise."""

import math
from collections.abc import Callable, Sequence

Vec = tuple[float, ...]
Curve = Callable[[float], Vec]


def add(*vectors: Vec) -> Vec:
    return tuple(map(sum, zip(*vectors)))


def sub(a: Vec, b: Vec) -> Vec:
    return tuple(x - y for x, y in zip(a, b))


def scale(v: Vec, factor: float) -> Vec:
    return tuple(x * factor for x in v)


def dot(a: Vec, b: Vec) -> float:
    return sum(x * y for x, y in zip(a, b))


def cross(a: Vec, b: Vec) -> Vec:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def unit(v: Vec) -> Vec:
    return scale(v, 1 / math.hypot(*v))


def mix(a: Vec, b: Vec, t: float) -> Vec:
    return tuple(x + (y - x) * t for x, y in zip(a, b))


def tidy(v: Vec, digits: int = 6) -> Vec:
    """Rounded, without negative zeros, so that both sides of a seam are equal."""
    return tuple(round(x, digits) + 0.0 for x in v)


def smoothstep(low: float, high: float, x: float) -> float:
    t = min(max((x - low) / (high - low), 0), 1)
    return t * t * (3 - 2 * t)


def rotation(axis: Vec, degrees: float) -> Vec:
    """A quaternion, x y z w."""
    half = math.radians(degrees) / 2
    return (*scale(unit(axis), math.sin(half)), math.cos(half))


def spline(points: Sequence[Vec]) -> Curve:
    """A Catmull-Rom curve through the points, as t goes from 0 to 1."""
    padded = [mix(points[1], points[0], 2), *points, mix(points[-2], points[-1], 2)]

    def curve(t: float) -> Vec:
        place = t * (len(points) - 1)
        index = min(max(int(place), 0), len(points) - 2)
        s = place - index
        return tuple(
            b + s * (c - a + s * (2 * a - 5 * b + 4 * c - d + s * (3 * (b - c) + d - a))) / 2
            for a, b, c, d in zip(*padded[index : index + 4])
        )

    return curve


def scatter(*cell: int) -> float:
    """A fixed pseudo-random number from 0 to 1 for each tuple of integers."""
    state = 0x9E3779B9
    for number in cell:
        state = ((state ^ number) * 0x85EBCA6B) & 0xFFFFFFFF
        state = ((state ^ state >> 15) * 0xC2B2AE35) & 0xFFFFFFFF
        state ^= state >> 13
    return state / 2**32


def noise(x: float, y: float) -> float:
    """Smooth value noise from 0 to 1."""
    i, j = math.floor(x), math.floor(y)
    s, t = smoothstep(0, 1, x - i), smoothstep(0, 1, y - j)
    near = mix((scatter(i, j), scatter(i, j + 1)), (scatter(i + 1, j), scatter(i + 1, j + 1)), s)
    return near[0] + (near[1] - near[0]) * t
