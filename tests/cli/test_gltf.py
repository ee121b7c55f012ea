"""glTF and assimp's formats, from the file to the printed numbers and the pixels."""
import base64
import math
import struct

from harness import FRONT, SOURCE, Case, example, main, png

RED, GREEN, BLUE, YELLOW = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0)
CORNERS = png([[RED, GREEN], [BLUE, YELLOW]])
UPRIGHT = {(10, 10): RED, (54, 10): GREEN, (10, 54): BLUE, (54, 54): YELLOW}
SQUARE = [(-1, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0)]


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def gltf(arrays, attributes, node=None, primitive=None, **members):
    """A strip. Each array is rows of floats, or (struct code, rows), and becomes an accessor."""
    data, views, accessors = b"", [], []
    for array in arrays:
        code, rows = array if isinstance(array, tuple) else ("f", array)
        packed = b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows)
        accessors.append({"bufferView": len(views), "count": len(rows),
                          "componentType": {"B": 5121, "f": 5126}[code],
                          "type": ["SCALAR", "VEC2", "VEC3", "VEC4"][len(rows[0]) - 1]})
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": len(packed)})
        data += packed
    return {"asset": {"version": "2.0"}, "buffers": [{"byteLength": len(data), "uri": data_uri(data)}],
            "bufferViews": views, "accessors": accessors, "scenes": [{"nodes": [0]}], "scene": 0,
            "meshes": [{"primitives": [{"attributes": attributes, "mode": 5, **(primitive or {})}]}],
            "nodes": [{"mesh": 0, **(node or {})}], **members}


def textured(**texture):
    return gltf([SQUARE, [(0, 1), (1, 1), (0, 0), (1, 0)]], {"POSITION": 0, "TEXCOORD_0": 1},
                primitive={"material": 0}, images=[{"uri": "corners.png"}], samplers=[{"magFilter": 9728}],
                textures=[{"source": 0, "sampler": 0}], extensionsUsed=["KHR_texture_transform"],
                materials=[{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, **texture}}}])


class Stored(Case):
    files = {"a.gltf": gltf([SQUARE, [(0, 1.25)] * 4, [(20,), (21,), (22,), (23,)]],
                            {"_HEAT": 2, "TEXCOORD_0": 1, "POSITION": 0})}
    test_info = example("info a.gltf --json", stderr=None, json={
        "format": "gltf", "importer": "native", "totals": {"triangles": 2},
        "tables": {"accessor2": {"rows": 4}}, "meshes": {0: {"topology": "triangle_strip"}}})
    test_values = example("dump a.gltf --format json", json={
        "data": {"TEXCOORD_0": {0: [0, 1.25]}, "_HEAT": [[20], [21], [22], [23]]}, "indices": None})
    test_file_table = example("dump a.gltf --stage file --table accessor2 --format json",
                              json={"data": {"_HEAT": {3: [23]}}})
    test_assimp_flips_v = example("dump a.gltf --importer assimp --format json",
                                  json={"data": {"TEXCOORD_0": {0: [0, -0.25]}}})
    test_unknown_extension = example(
        "info b.gltf", files={"b.gltf": {**files["a.gltf"], "extensionsRequired": ["ACME_warp"]}},
        exit=1, stderr=["b.gltf:1", "ACME_warp"])


class Pictures(Case):
    # A quarter turn: u' = v and v' = 1 - u.
    turn = {"KHR_texture_transform": {"rotation": math.pi / 2, "offset": [0, 1]}}
    turned = {(10, 10): BLUE, (54, 10): RED, (10, 54): YELLOW, (54, 54): GREEN}
    files = {"corners.png": CORNERS, "plain.gltf": textured(), "turned.gltf": textured(extensions=turn)}
    test_upright = example(f"render plain.gltf --shader albedo {FRONT}", pixels=UPRIGHT)
    test_upright_through_assimp = example(f"render plain.gltf --importer assimp --shader albedo {FRONT}",
                                          pixels=UPRIGHT)
    test_escaped_name_through_assimp = example(
        f"render escaped.gltf --importer assimp --shader albedo {FRONT}", pixels=UPRIGHT,
        files={"two words.png": CORNERS, "escaped.gltf": {**textured(), "images": [{"uri": "two%20words.png"}]}})
    test_transform = example(f"render turned.gltf --shader albedo {FRONT}", pixels=turned)
    test_transform_through_assimp = example(f"render turned.gltf --importer assimp --shader albedo {FRONT}",
                                            pixels=turned)

    def test_a_mirrored_node_is_not_culled(self):
        material = {"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}}
        self.write("a.gltf", gltf([SQUARE], {"POSITION": 0}, {"scale": [-1, 1, 1]}, {"material": 0},
                                  materials=[material]))
        self.expect(f"render a.gltf --shader albedo {FRONT}", pixels={(32, 32): RED})


class Poses(Case):
    def test_bounds_follow_a_skin(self):
        half = math.sqrt(0.5)
        arrays = [SQUARE, ("B", [(0, 0, 0, 0)] * 4), [(1, 0, 0, 0)] * 4, [(0,), (1,)],
                  [(0, 0, 0, 1), (0, 0, half, half)]]
        clip = {"name": "turn", "samplers": [{"input": 3, "output": 4}],
                "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}}]}
        self.write("a.gltf", gltf(arrays, {"POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2},
                                  nodes=[{"mesh": 0, "skin": 0}, {}], skins=[{"joints": [1]}], animations=[clip]))
        self.expect("info a.gltf --animation turn --time 0.5 --json",
                    json={"bounds": {"max": [math.sqrt(2), math.sqrt(2), 0]}})

    test_collada = example(["info", SOURCE / "tests/data/rig.dae", "--animation", "rise", "--time", "1", "--json"],
                           json={"importer": "assimp", "bounds": {"max": [1, 3, 0]}})


class Limits(Case):
    test_time_can_be_set = example(["info", SOURCE / "samples/models/showcase.glb", "--importer", "assimp"],
                                   env={"MESHSCOPE_ASSIMP_SECONDS": "0.001"}, exit=1,
                                   stderr="did not finish within 0.001 seconds")


if __name__ == "__main__":
    main()
