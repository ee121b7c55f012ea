"""Small models for the tests of the command line."""
import base64
import struct

COMPONENT_TYPES = {"b": 5120, "B": 5121, "h": 5122, "H": 5123, "I": 5125, "f": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
TRIANGLE = [(-1, -1, 0), (1, -1, 0), (0, 1, 0)]

LABELLED_PLY = """ply
format ascii 1.0
element vertex 4
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
property ushort label
element face 1
property list uchar int vertex_indices
end_header
0 0 0 255 0 51 700
1.5 0 0 0 255 0 3
1.5 2.25 0 0 0 255 41
0 2.25 -0.125 9 9 9 3
4 0 1 2 3
"""


def gltf(attributes, name="", others=(), **top):
    """One mesh in one node. `attributes` maps names to (struct code, rows), each in a view of its
    own; `others` are further such accessors, which follow them."""
    data, views, accessors = b"", [], []
    for code, rows in [*attributes.values(), *others]:
        packed = b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows)
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": len(packed)})
        accessors.append({"bufferView": len(accessors), "componentType": COMPONENT_TYPES[code],
                          "count": len(rows), "type": SHAPES[len(rows[0])]})
        data += packed + bytes(-len(packed) % 4)
    primitive = {"attributes": {key: number for number, key in enumerate(attributes)}}
    if "materials" in top:
        primitive["material"] = 0
    return {"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"name": name, "primitives": [primitive]}], "accessors": accessors, "bufferViews": views,
            "buffers": [{"byteLength": len(data),
                         "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode()}],
            **top}


def scene(*objects, **top):
    return {"meshscope": 1, "objects": [{"model": it} if isinstance(it, str) else it for it in objects], **top}


# The clip "rise" lifts the triangle by 4 in two seconds.
RISING = gltf({"POSITION": ("f", TRIANGLE)}, others=[("f", [(0,), (2,)]), ("f", [(0, 0, 0), (0, 4, 0)])],
              animations=[{"name": "rise", "samplers": [{"input": 1, "output": 2}],
                           "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}])
