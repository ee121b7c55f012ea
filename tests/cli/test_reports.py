"""info, check and diff."""
import struct

from harness import QUAD, Case, example, main
from models import LABELLED_PLY, RISING, TRIANGLE, gltf, scene

PAINTED = {"red.obj": "mtllib red.mtl\nusemtl red\n" + QUAD, "red.mtl": "newmtl red\nKd 1 0 0.1\n",
           "blue.obj": "mtllib blue.mtl\nusemtl blue\n" + QUAD, "blue.mtl": "newmtl blue\nKd 0 0 1\n"}
SURVEY = "v 4512345.678 612345.125 31.5\nv 4512346.678 612345.125 31.5\nv 4512345.678 612346.125 31.5\nf 1 2 3\n"


class Info(Case):
    files = {"a.obj": QUAD, "a.ply": LABELLED_PLY, "rising.gltf": RISING, **PAINTED}

    test_json = example("info a.ply --json", stderr=None, json={
        "format": "ply", "importer": "native", "totals": {"vertices": 4, "points": 0, "lines": 0, "triangles": 2},
        "bounds": {"min": [0, 0, -0.125], "max": [1.5, 2.25, 0]}, "warnings": [],
        "tables": {"vertex": {"rows": 4, "columns": {"label": {"type": "u16", "components": 1}}},
                   "face": {"columns": {"vertex_indices": {"components": 0}}}},
        "meshes": [{"topology": "triangles", "vertices": 4, "indices": 6, "material": None,
                    "attributes": {"COLOR_0": {"type": "u8", "components": 3, "normalized": True}}}]})
    test_text = example("info a.ply", stdout=["native", "4 vertices, 2 triangles", "(0, 0, -0.125) to (1.5, 2.25, 0)",
                                              "label:u16", "u8x3n", "triangulated"])
    test_unindexed = example("info a.obj --vertices expanded --json", json={"totals": {"vertices": 6}})
    test_float_keeps_its_short_digits = example("info red.obj --json", stdout='"diffuse": [1, 0, 0.1]')
    test_warning_in_json_and_on_stderr = example(
        "info lost.obj --json", files={"lost.obj": "mtllib lost.mtl\n" + QUAD}, stderr=["lost.obj:1: warning", "lost.mtl"],
        json={"warnings": {"missing-file": {"line": 1}}})
    test_quiet = example("info lost.obj -q", files={"lost.obj": "mtllib lost.mtl\n" + QUAD}, stderr=None)
    test_no_finite_position = example("info nan.obj --json", files={"nan.obj": "v nan 0 0\n"}, json={"bounds": None})
    test_layout = example("info builtin:color-cube --layout planar --json", json={
        "meshes": [{"attributes": {"COLOR_0": {"buffer": 0, "offset": 24 * 12, "stride": 12}}}]})
    test_index_type_too_small = example("info builtin:strips:30x30 --index-type u8", exit=1, stderr="u8")
    test_rest_pose = example("info rising.gltf --time 1 --json", json={
        "bounds": {"max": [1, 1, 0]}, "animations": {"rise": {"duration": 2}}})
    test_clip_by_name = example("info rising.gltf --animation rise --time 1 --json", json={"bounds": {"max": [1, 3, 0]}})
    test_clip_by_number = example("info rising.gltf --animation 0 --time 2 --json", json={"bounds": {"max": [1, 5, 0]}})
    test_unknown_clip = example("info rising.gltf --animation fall", exit=1, stderr=["rising.gltf", "fall", "rise"])
    test_z_up = example("info a.ply --z-up --json", json={"bounds": {"min": [0, -0.125, -2.25], "max": [1.5, 0, 0]}})
    test_importer_is_named = example("info a.obj --importer assimp --json", json={"importer": "assimp"})
    test_statistics = example("info builtin:color-cube --stats --json", json={"meshes": [{
        "attributes": {"COLOR_0": {"min": [0, 0, 0], "max": [1, 1, 1]}},
        "stats": {"bytes_per_vertex": 24, "padding_per_vertex": 0, "collapsed_vertices": 8}}]})
    test_statistics_as_text = example("info builtin:color-cube --stats", stdout=["24 bytes", "8 vertices and save 384 B"])

    def test_survey_coordinates_keep_their_digits(self):
        info = self.expect("info s.obj --json", files={"s.obj": SURVEY}, tolerance=1e-12,
                           json={"bounds": {"min": [4512345.678, 612345.125, 31.5]}}).json
        first = self.expect("dump s.obj --json").json["data"]["POSITION"][0]
        self.assertAlmostEqual(info["meshes"][0]["origin"][0] + first[0], 4512345.678, 5)
        self.expect("info s.obj", stdout=["4512345.678", "origin"])
        self.expect("dump s.obj", stdout="for the file's coordinates")

    def test_raw_bytes(self):
        self.write("v.bin", b"head" + b"".join(struct.pack("<3f4x", *corner) for corner in TRIANGLE))
        self.write("i.bin", struct.pack("<4H", 0, 1, 1, 2))
        self.expect("info v.bin --raw 'POSITION:f32x3 pad4' --raw-offset 0x4 --raw-topology lines "
                    "--raw-indices i.bin --raw-index-type u16 --json",
                    json={"totals": {"vertices": 3, "lines": 2}, "bounds": {"max": [1, 1, 0]},
                          "meshes": [{"index_type": "u16", "attributes": [{"stride": 16}]}]})


class Scenes(Case):
    files = {**PAINTED, "stray.obj": QUAD + "v 5 5 5\n",
             "two.scope.json": scene("red.obj", {"model": "blue.obj", "position": [3, 0, 0], "index_type": "u8"})}

    test_numbered_through_the_objects = example("info two.scope.json --json", json={
        "format": "scene", "totals": {"triangles": 4}, "bounds": {"max": [4, 1, 0]},
        "meshes": [{"object": 0, "material": 0}, {"object": 1, "material": 1, "index_type": "u8"}],
        "materials": [{"name": "red"}, {"name": "blue"}]})
    test_text = example("info two.scope.json", stdout=["2 objects", "Mesh 1", 'Material 1 "blue"'])
    test_options_override = example("info two.scope.json --index-type u16 --json",
                                    json={"meshes": [{"index_type": "u16"}, {"index_type": "u16"}]})
    test_check_numbers_meshes_likewise = example(
        "check s.scope.json --json", files={"s.scope.json": scene("red.obj", "stray.obj")},
        json={"files": [{"findings": {"unused-vertex": {"mesh": 1, "examples": [4]}}}]})
    test_moved_model_leaves_the_rest = example(
        "info s.scope.json --json", files={"s.scope.json": scene("gone.obj", "red.obj")}, stderr="gone.obj",
        json={"totals": {"triangles": 2}, "warnings": {"missing-file": {}}})
    test_moved_model_fails_a_check = example(
        "check s.scope.json", files={"s.scope.json": scene("gone.obj", "red.obj")}, exit=1, stdout="missing-file")
    test_every_model_moved = example(
        "info s.scope.json", files={"s.scope.json": scene("gone.obj", "lost.obj")}, exit=1, stderr="gone.obj")

    def test_saved_scene_holds_the_options(self):
        (self.folder / "kept").mkdir()
        self.expect("info red.obj --index-type u8 --save-scene kept/s.scope.json")
        self.expect("info kept/s.scope.json --json", json={"meshes": [{"index_type": "u8"}]})


class Check(Case):
    files = {"a.obj": QUAD, "thin.obj": QUAD + "f 1 1 2\n", "nan.obj": QUAD + "v nan 0 0\nf 1 2 5\n"}

    test_sound = example("check builtin:sphere --fail-on warning", stdout="no findings", stderr=None)
    test_notes_never_fail = example("check a.obj --fail-on warning", stdout="open-edge")
    test_warning_passes = example("check thin.obj --json", json={"files": [{"path": "thin.obj", "findings": {
        "degenerate-primitive": {"severity": "warning", "mesh": 0, "count": 1, "examples": [2], "line": 7}}}]})
    test_warning_fails_if_asked = example("check thin.obj --fail-on warning", exit=1, stdout="thin.obj:7; mesh 0; primitive 2")
    test_one_error_fails_them_all = example("check nan.obj a.obj --json", exit=1, json={"files": [
        {"findings": {"non-finite": {"examples": [4]}}}, {"path": "a.obj", "findings": {"non-finite": None}}]})
    test_goes_on_after_an_unreadable_file = example("check absent.obj a.obj --json", exit=1, stderr="absent.obj", json={
        "files": [{"findings": [{"code": "missing-file", "severity": "error"}]}, {"findings": {"open-edge": {"count": 4}}}]})
    test_missing_buffer_and_broken_file = example("check lost.gltf broken.obj --json", exit=1, files={
        "lost.gltf": gltf({"POSITION": ("f", TRIANGLE)}, buffers=[{"byteLength": 36, "uri": "lost.bin"}]),
        "broken.obj": "v 1 two 3\n"}, json={"files": [{"findings": [{"code": "missing-file"}]},
                                                     {"findings": [{"code": "unreadable-file", "line": 1}]}]})

    def test_a_bad_value_is_placed_at_its_own_line(self):
        self.write("n.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 2\nvn 0 0 1\nvn 0 0 0\nvt 0 0\nvt nan 0\n"
                            "f 3/1/3 1/2/2 2/1/1\n")
        for vertices in ("stored", "expanded"):
            self.expect(f"check n.obj --vertices {vertices} --json", exit=1, json={"files": [{"findings": {
                "non-unit-normal": {"line": 4}, "zero-normal": {"line": 6}, "non-finite": {"line": 8}}}]})

    test_a_normal_never_given_is_placed_at_its_vertex = example("check n.obj --json", files={
        "n.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3\n"},
        json={"files": [{"findings": {"zero-normal": {"line": 3}}}]})
    test_model_options_apply = example("check a.obj --vertices expanded --json",
                                       json={"files": [{"findings": {"duplicate-vertex": {"count": 2}}}]})
    test_examples_are_few = example("check many.obj --json", files={"many.obj": QUAD + "v 7 7 7\n" * 30}, json={
        "files": [{"findings": {"unused-vertex": {"count": 30, "examples": list(range(4, 14))}}}]})


class Diff(Case):
    files = {"a.obj": QUAD, "b.obj": QUAD.replace("v 1 1 0", "v 1 1.25 0"), "two.scope.json": scene("a.obj", "a.obj")}

    test_equal = example("diff a.obj a.obj --json", json={"equal": True, "differences": []})
    test_text = example("diff a.obj b.obj", exit=1, stdout=["POSITION", "0.25"])
    test_json = example("diff a.obj b.obj --json", exit=1, json={"equal": False, "differences": [
        {"kind": "values", "mesh": 0, "attribute": "POSITION", "count": 1, "first_rows": [2], "largest": 0.25}]})
    test_tolerance = example("diff a.obj b.obj --tolerance 0.25", stdout="No differences")

    def test_materials_are_paired_through_their_meshes(self):
        red, blue = "newmtl red\nKd 1 0 0\nNs 9\n", "newmtl blue\nKd 0 0 1\nNs 9\n"
        faces = "v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\no a\nf 1 2 3\no b\nf 1 2 3\n"
        for name, library in ("x", red + blue), ("y", blue + red), ("z", blue + red.replace("Kd 1", "Kd 0.5")):
            self.write(f"{name}.mtl", library)
            self.write(f"{name}.obj", f"mtllib {name}.mtl\n{faces}")
        self.write("x.scope.json", scene({"model": "x.obj", "importer": "assimp"}))
        self.expect("diff x.obj y.obj")
        self.expect("diff x.obj x.scope.json")
        self.expect("diff x.obj z.obj --json", exit=1, json={"differences": [
            {"message": 'material 0 "red": diffuse is 1,0,0 in A, 0.5,0,0 in B'}]})

    test_unreadable = example("diff a.obj absent.obj", exit=1, stderr="absent.obj")
    test_scenes_by_object = example("diff two.scope.json s.scope.json --json", exit=1,
                                    files={"s.scope.json": scene("a.obj", "b.obj")}, json={"differences": [{"object": 1}]})
    test_scenes_that_cannot_be_paired = example("diff two.scope.json a.obj", exit=1, stderr="2 objects")


class Names(Case):
    """Whatever a file calls things stays text."""

    NAME = '=cmd|"<b>\x1b[31m\u009b\u202e*/\n\\'
    files = {"a.gltf": gltf({"POSITION": ("f", TRIANGLE), NAME: ("f", [(1,), (2,), (3,)])}, name=NAME,
                            materials=[{"name": NAME}]),
             "b.gltf": gltf({"POSITION": ("f", TRIANGLE)})}

    def assert_harmless(self, result):
        for text in (result.stdout, result.stderr):
            self.assertNotRegex(text, "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")
        self.assertIn("cmd|", result.stdout + result.stderr)

    def test_in_a_terminal(self):
        for command in ["info a.gltf --stats", "info a.gltf --json", "dump a.gltf --stage file", "dump a.gltf --glsl",
                        *(f"dump a.gltf --format {name}" for name in ["text", "csv", "json", "hex", "c"])]:
            with self.subTest(command):
                self.assert_harmless(self.expect(command))
        self.assert_harmless(self.expect("diff a.gltf b.gltf", exit=1))
        self.assert_harmless(self.expect("dump a.gltf --attributes other", exit=1))
        self.assert_harmless(self.expect(["check", self.NAME], exit=1))
        self.assert_harmless(self.expect(["info", "a.gltf", "--layout", self.NAME], exit=2))

    def test_json_gives_them_back(self):
        self.expect("info a.gltf --json", json={"meshes": [{"name": self.NAME}], "materials": [{"name": self.NAME}]})
        self.expect("dump a.gltf --json", json={"data": {self.NAME: [[1], [2], [3]]}})

    def test_path_that_is_not_utf8(self):
        self.write("caf\udce9.obj", QUAD)
        self.expect(["check", "caf\udce9.obj", "--json"], json={"files": [{"path": "caf\ufffd.obj"}]})


if __name__ == "__main__":
    main()
