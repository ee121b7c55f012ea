"""Writing OBJ and MTL."""

from collections.abc import Mapping, Sequence

from .shapes import Surface
from .vectors import Vec, add, cross, sub, tidy, unit

MADE_BY = "# Made by meshscope's make-samples."

# Corner k of a box is at the high end in x, y and z as bits 0, 1 and 2 of k are set. Each face
# starts at its bottom left, seen from outside.
BOX_FACES = ((4, 5, 7, 6), (1, 0, 2, 3), (5, 1, 3, 7), (0, 4, 6, 2), (6, 7, 3, 2), (0, 1, 5, 4))


def numbers(values: Vec) -> str:
    return " ".join(f"{x:g}" for x in tidy(values, 4))


def text(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\n" for line in (MADE_BY, *lines)).encode()


def library(materials: Mapping[str, Mapping[str, Vec | str]]) -> bytes:
    lines = []
    for name, fields in materials.items():
        lines += ["", f"newmtl {name}"]
        lines += [f"{key} {v if isinstance(v, str) else numbers(v)}" for key, v in fields.items()]
    return text(lines)


def box_corners(low: Vec, high: Vec) -> list[Vec]:
    return [tuple((low, high)[k >> axis & 1][axis] for axis in range(3)) for k in range(8)]


class Obj:
    """Faces are gathered by material, and equal v, vt and vn lines are written once."""

    def __init__(self) -> None:
        self.pools: dict[str, dict[str, int]] = {"v": {}, "vt": {}, "vn": {}}
        self.faces: dict[str, list[str]] = {}

    def number(self, kind: str, values: Vec) -> int:
        pool = self.pools[kind]
        return pool.setdefault(numbers(values), len(pool) + 1)

    def face(
        self, material: str, points: Sequence[Vec], normals: Sequence[Vec] = (), uvs: Sequence[Vec] = ()
    ) -> None:
        flat = unit(cross(sub(points[1], points[0]), sub(points[2], points[0])))
        corners = []
        for i, point in enumerate(points):
            uv = self.number("vt", uvs[i]) if uvs else ""
            normal = self.number("vn", normals[i] if normals else flat)
            corners.append(f"{self.number('v', point)}/{uv}/{normal}")
        self.faces.setdefault(material, []).append("f " + " ".join(corners))

    def solid(self, material: str, corners: Sequence[Vec], uvs: Sequence[Vec] = ()) -> None:
        for face in BOX_FACES:
            self.face(material, [corners[k] for k in face], uvs=uvs)

    def box(self, material: str, low: Vec, size: Vec) -> None:
        self.solid(material, box_corners(low, add(low, size)))

    def smooth(self, material: str, surface: Surface) -> None:
        for corners in surface.triangles:
            points = [surface.positions[i] for i in corners]
            self.face(material, points, [surface.normals[i] for i in corners])

    def finish(self, library_name: str) -> bytes:
        lines = [f"mtllib {library_name}"]
        lines += [f"{kind} {values}" for kind, pool in self.pools.items() for values in pool]
        for material, faces in self.faces.items():
            lines += [f"o {material}", f"usemtl {material}", *faces]
        return text(lines)
