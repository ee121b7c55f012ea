"""Smooth surfaces as indexed triangles."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from .vectors import Curve, Vec, add, cross, dot, scale, sub, tidy, unit

Patch = Callable[[float, float], Vec]


@dataclass
class Surface:
    positions: list[Vec] = field(default_factory=list)
    normals: list[Vec] = field(default_factory=list)
    tangents: list[Vec] = field(default_factory=list)
    uvs: list[Vec] = field(default_factory=list)
    triangles: list[tuple[int, ...]] = field(default_factory=list)

    def moved(self, offset: Vec) -> "Surface":
        return replace(self, positions=[tidy(add(p, offset)) for p in self.positions])


def join(*parts: Surface) -> Surface:
    whole = Surface()
    for part in parts:
        first = len(whole.positions)
        whole.triangles += [tuple(first + i for i in corners) for corners in part.triangles]
        whole.positions += part.positions
        whole.normals += part.normals
        whole.tangents += part.tangents
        whole.uvs += part.uvs
    return whole


def without_unused(surface: Surface) -> Surface:
    used = sorted({i for corners in surface.triangles for i in corners})
    number = {old: new for new, old in enumerate(used)}
    return Surface(
        [surface.positions[i] for i in used],
        [surface.normals[i] for i in used],
        [surface.tangents[i] for i in used],
        [surface.uvs[i] for i in used],
        [tuple(number[i] for i in corners) for corners in surface.triangles],
    )


def welded(surface: Surface) -> Surface:
    """One vertex for each position, with normals from the triangles around it."""
    first: dict[Vec, int] = {}
    same = [first.setdefault(position, i) for i, position in enumerate(surface.positions)]
    triangles = [tuple(same[i] for i in corners) for corners in surface.triangles]
    sums: list[Vec] = [(0, 0, 0)] * len(same)
    for corners in triangles:
        a, b, c = (surface.positions[i] for i in corners)
        for i in corners:
            sums[i] = add(sums[i], cross(sub(b, a), sub(c, a)))
    normals = [tidy(unit(total)) if any(total) else total for total in sums]
    return without_unused(replace(surface, normals=normals, triangles=triangles))


def tessellate(patch: Patch, columns: int, rows: int) -> Surface:
    """Seen from outside, u runs to the right and v downwards, as in a glTF texture."""
    step = 1e-4
    surface = Surface()
    for row in range(rows + 1):
        for column in range(columns + 1):
            u, v = column / columns, row / rows
            inside = min(max(v, 2 * step), 1 - 2 * step)  # a pole has no derivative
            right = unit(sub(patch(u + step, inside), patch(u - step, inside)))
            up = sub(patch(u, inside - step), patch(u, inside + step))
            surface.positions.append(tidy(patch(u, v)))
            surface.normals.append(tidy(unit(cross(right, up))))
            surface.tangents.append((*tidy(right), 1.0))
            surface.uvs.append((u, v))
    for row in range(rows):
        for column in range(columns):
            top = row * (columns + 1) + column
            bottom = top + columns + 1
            for corners in ((top, bottom, bottom + 1), (top, bottom + 1, top + 1)):
                if len({surface.positions[i] for i in corners}) == 3:
                    surface.triangles.append(corners)
    return without_unused(surface)


def lathe(profile: Curve, columns: int, rows: int) -> Surface:
    """Turns (radius, height) points, given from the top down, about the Y axis."""

    def patch(u: float, v: float) -> Vec:
        radius, height = profile(v)
        return (-radius * math.sin(math.tau * u), height, -radius * math.cos(math.tau * u))

    return tessellate(patch, columns, rows)


def ring(radius: float, height: float, thickness: float, columns: int = 64) -> Surface:
    def profile(t: float) -> Vec:
        angle = math.tau * t
        return (radius + thickness * math.sin(angle), height + thickness * math.cos(angle))

    return lathe(profile, columns, 8)


def blob(radii: Vec, columns: int, rows: int, squareness: float = 2) -> Surface:
    """An ellipsoid, or with a greater squareness a rounded box."""

    def patch(u: float, v: float) -> Vec:
        across = math.sin(math.pi * v)
        ray = (
            -across * math.sin(math.tau * u),
            math.cos(math.pi * v),
            -across * math.cos(math.tau * u),
        )
        reach = sum(abs(x) ** squareness for x in ray) ** (-1 / squareness)
        return tuple(x * reach * radius for x, radius in zip(ray, radii))

    return tessellate(patch, columns, rows)


def around(centre: Vec, along: Vec, side: Vec, radius: float, u: float) -> Vec:
    """A point on the circle about `along`, starting from the direction nearest to `side`."""
    along = unit(along)
    first = unit(sub(side, scale(along, dot(side, along))))
    second = cross(first, along)
    angle = math.tau * u
    return add(
        centre, scale(first, radius * math.cos(angle)), scale(second, radius * math.sin(angle))
    )


def heading(path: Curve, t: float) -> Vec:
    return sub(path(t + 1e-4), path(t - 1e-4))[:3]


def tube(path: Curve, columns: int, rows: int) -> Surface:
    """Follows (x, y, z, radius) points, which must never head along Z."""

    def patch(u: float, v: float) -> Vec:
        point = path(v)
        return around(point[:3], heading(path, v), (0, 0, -1), point[3], u)

    return tessellate(patch, columns, rows)
