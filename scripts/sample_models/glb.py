"""Writing binary glTF."""

import json
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .shapes import Surface
from .vectors import Vec

Json = dict[str, Any]

COMPONENT_TYPES = {"b": 5120, "B": 5121, "h": 5122, "H": 5123, "f": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
VERTEX_BUFFER, INDEX_BUFFER = 34962, 34963


def padded(data: bytes, filler: bytes = b"\0") -> bytes:
    return data + filler * (-len(data) % 4)


@dataclass
class Column:
    rows: Sequence[Vec]
    code: str = "f"  # as in the struct module
    normalized: bool = False

    def pack(self, row: Vec) -> bytes:
        return struct.pack(f"<{len(row)}{self.code}", *row)

    def packed(self) -> bytes:
        return b"".join(map(self.pack, self.rows))

    def describe(self, bounded: bool) -> Json:
        width = len(self.rows[0])
        accessor: Json = {
            "componentType": COMPONENT_TYPES[self.code],
            "count": len(self.rows),
            "type": SHAPES[width],
        }
        if self.normalized:
            accessor["normalized"] = True
        for key, pick in (("min", min), ("max", max)) if bounded else ():
            extreme = self.pack(tuple(map(pick, zip(*self.rows))))
            accessor[key] = struct.unpack(f"<{width}{self.code}", extreme)
        return accessor


class Glb:
    def __init__(self) -> None:
        self.document: Json = {"asset": {"version": "2.0", "generator": "meshscope make-samples"}}
        self.binary = b""

    def add(self, kind: str, item: Json) -> int:
        items = self.document.setdefault(kind, [])
        items.append(item)
        return len(items) - 1

    def view(self, data: bytes, **more: int) -> int:
        view = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data), **more}
        self.binary += padded(data)
        return self.add("bufferViews", view)

    def accessor(self, column: Column, bounded: bool = False, **view: int) -> int:
        place = {"bufferView": self.view(column.packed(), **view)}
        return self.add("accessors", place | column.describe(bounded))

    def sparse_accessor(self, column: Column) -> int:
        """Stores only the rows that are not zero, but at least one."""
        kept = [i for i, row in enumerate(column.rows) if any(row)] or [0]
        indices = self.view(Column([(i,) for i in kept], "H").packed())
        sparse = {
            "count": len(kept),
            "indices": {"bufferView": indices, "componentType": COMPONENT_TYPES["H"]},
            "values": {"bufferView": self.view(Column([column.rows[i] for i in kept]).packed())},
        }
        return self.add("accessors", column.describe(True) | {"sparse": sparse})

    def interleave(self, columns: Mapping[str, Column]) -> dict[str, int]:
        cells = [[padded(column.pack(row)) for row in column.rows] for column in columns.values()]
        vertices = [b"".join(parts) for parts in zip(*cells)]
        view = self.view(b"".join(vertices), byteStride=len(vertices[0]), target=VERTEX_BUFFER)
        attributes = {}
        offset = 0
        for (name, column), packed in zip(columns.items(), cells):
            place = {"bufferView": view, "byteOffset": offset}
            attributes[name] = self.add("accessors", place | column.describe(name == "POSITION"))
            offset += len(packed[0])
        return attributes

    def primitive(self, surface: Surface, material: int, **columns: Column) -> Json:
        """POSITION and NORMAL come from the surface unless `columns` has them."""
        plain = {"POSITION": Column(surface.positions), "NORMAL": Column(surface.normals)}
        indices = Column([(i,) for corners in surface.triangles for i in corners], "H")
        return {
            "attributes": self.interleave(plain | columns),
            "indices": self.accessor(indices, target=INDEX_BUFFER),
            "material": material,
        }

    def material(self, name: str, color: Vec, metallic: float, roughness: float) -> int:
        pbr = {
            "baseColorFactor": (*color, 1),
            "metallicFactor": metallic,
            "roughnessFactor": roughness,
        }
        return self.add("materials", {"name": name, "pbrMetallicRoughness": pbr})

    def texture(self, name: str, png: bytes, sampler: int) -> Json:
        image = {"name": name, "bufferView": self.view(png), "mimeType": "image/png"}
        texture = {"source": self.add("images", image), "sampler": sampler}
        return {"index": self.add("textures", texture)}

    def finish(self, roots: Sequence[int]) -> bytes:
        self.document["scene"] = self.add("scenes", {"nodes": roots})
        self.add("buffers", {"byteLength": len(self.binary)})
        text = padded(json.dumps(self.document, separators=(",", ":")).encode(), b" ")
        body = struct.pack("<I4s", len(text), b"JSON") + text
        body += struct.pack("<I4s", len(self.binary), b"BIN\0") + self.binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body
