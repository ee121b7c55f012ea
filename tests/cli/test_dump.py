"""dump as text, CSV, JSON and hex."""
import csv
import io
import math
import random
import re
import struct

from harness import QUAD, Case, example, main
from models import LABELLED_PLY, TRIANGLE, gltf, scene

CUBE_CORNERS = [0, 2, 3, 1, 4, 5, 7, 6, 1, 3, 7, 5, 0, 4, 6, 2, 2, 6, 7, 3, 0, 1, 5, 4]
PACKED = b"".join(struct.pack("<3h2s4B", *corner, b"\xaa\xbb", 255, 51, 0, 255) for corner in TRIANGLE)
PACKED_LAYOUT = "--raw 'POSITION:i16x3 pad2 COLOR_0:u8x4n'"


def records(result):
    return list(csv.reader(io.StringIO(result.stdout)))


class Dump(Case):
    files = {"a.obj": QUAD, "a.ply": LABELLED_PLY, "packed.bin": PACKED,
             "flawed.obj": "v 0 0 0\nv nan inf -inf\nv -0 1 0\nf 1 2 3\nf 1 3 9\n"}


class Text(Dump):
    def assert_cube(self, options, corners, elements):
        bits = [[corner >> axis & 1 for axis in range(3)] for corner in corners]
        wanted = [["Mine"], ["Drawing", len(corners), "points"], list("XYZRGB"),
                  *([number, *(2 * bit - 1 for bit in color), *color] for number, color in enumerate(bits)),
                  [], ["Drawing", 24, "array", "elements:"],
                  *([face, *elements[4 * face:4 * face + 4]] for face in range(6))]
        self.assertEqual(self.expect("dump builtin:color-cube --title Mine " + options).words,
                         [[str(word) for word in line] for line in wanted])

    def test_cube_as_stored(self):
        self.assert_cube("", CUBE_CORNERS, range(24))

    def test_cube_collapsed(self):
        order = list(dict.fromkeys(CUBE_CORNERS))
        self.assert_cube("--vertices collapsed", order, [order.index(corner) for corner in CUBE_CORNERS])

    def test_usual_columns_come_first(self):
        self.write("v.bin", bytes(4 * 12))
        result = self.expect("dump v.bin --raw 'heat:f32 TEXCOORD_0:f32x2 COLOR_0:f32x3 NORMAL:f32x3 POSITION:f32x3'")
        self.assertEqual(result.words[1], "X Y Z NX NY NZ R G B S T heat".split())

    def test_decimal_points_line_up(self):
        self.write("v.obj", "v 0.5 -100.25 1.125\nv -12.125 0.5 33.5\nv 7.75 1.0625 -0.5\n")
        lines = self.expect("dump v.obj").stdout.splitlines()[2:]
        self.assertEqual(len(lines), 3)
        self.assertEqual(len({tuple(point.start() for point in re.finditer(r"\.", line)) for line in lines}), 1)

    def test_rows_keep_their_numbers(self):
        self.assertEqual(self.expect("dump a.obj --rows 1:3").words[2:4], [["1", "1", "-1", "0"], ["2", "1", "1", "0"]])

    def test_flawed_rows_are_marked(self):
        words = self.expect("dump flawed.obj").words
        self.assertIn(["1", "nan", "inf", "-inf", "<-", "non-finite"], words)
        self.assertIn(["1", "0", "2", "8", "<-", "out-of-range"], words)

    def test_file_stage_gives_lines(self):
        words = self.expect("dump a.ply --stage file").words
        self.assertIn("1 15 1.5 0 0 0 255 0 3".split(), words)
        self.assertIn("0 18 0 1 2 3".split(), words)

    def test_colours_only_when_asked(self):
        plain = self.expect("dump packed.bin --format hex " + PACKED_LAYOUT).stdout
        colored = self.expect("dump packed.bin --format hex --color always " + PACKED_LAYOUT).stdout
        self.assertEqual(re.sub("\x1b\\[\\d+m", "", colored), plain)
        self.assertEqual(len(set(re.findall("\x1b\\[[1-9]\\d*m", colored))), 3)

    test_triangulation_is_told = example("dump a.ply", stdout=["Note:", "triangulated"])
    test_generation_is_told = example("dump a.obj --attributes NORMAL", stdout="Note: NORMAL: generated")
    test_importer_is_told = example("dump a.obj --importer assimp", stdout="assimp")
    test_histogram = example("dump a.ply --histogram label", stdout=["4 finite values from 3 to 700", "#"])


class Json(Dump):
    test_plain = example("dump a.ply --format json", stderr=None, json={
        "data": {"label": [[700], [3], [41], [3]], "COLOR_0": {0: [255, 0, 51]}, "NORMAL": None},
        "indices": [0, 1, 2, 0, 2, 3]})
    test_unindexed = example("dump packed.bin --json " + PACKED_LAYOUT, stdout='"indices": null')
    test_decoded = example("dump packed.bin --json --decoded " + PACKED_LAYOUT, stdout=["[1,0.2,0,1]", "[-1,-1,0]"])
    test_precision = example("dump a.ply --json --precision 2 --attributes POSITION,label", stdout=["-0.12", "[700]"])
    test_non_finite = example("dump flawed.obj --json", json={
        "data": {"POSITION": {1: ["nan", "inf", "-inf"]}}, "flags": {"non-finite": [1]}})
    test_generated = example("dump a.obj --json --attributes NORMAL", stdout='"mark": "generated',
                             json={"data": {"NORMAL": [[0, 0, 1]] * 4, "POSITION": None}})
    test_file_table = example("dump a.obj --table f --json", json={"table": "f", "lines": [5, 6],
                                                                    "data": {"v": [[1, 2, 3], [1, 3, 4]]}})
    test_first_file_table = example("dump a.ply --stage file --json", json={"table": "vertex"}, stderr="vertex, face")
    test_some_indices = example("dump a.obj --indices --rows 2:5 --json", json={"indices": [2, 0, 2]})
    test_mesh_of_a_scene = example("dump s.scope.json --mesh 1 --json", files={"s.scope.json": scene("a.obj", "a.ply")},
                                   json={"data": {"label": {0: [700]}}})
    test_file_table_of_a_scene = example("dump s.scope.json --mesh 1 --table face --json", json={"rows": 1},
                                         files={"s.scope.json": scene("a.obj", "a.ply")})
    test_filter = example("dump a.ply --json --filter 'label < 100'", json={"row_numbers": [1, 2, 3]})
    test_filter_that_keeps_nothing = example("dump a.ply --json --filter 'label < 0'", json={"data": {"label": []}})
    test_filter_on_an_unprinted_column = example("dump a.ply --json --attributes label --filter 'POSITION.y > 1'",
                                                 json={"data": {"label": [[41], [3]]}})
    test_rows_count_after_sorting = example("dump a.ply --json --sort label --descending --rows :2",
                                            json={"row_numbers": [0, 2], "data": {"label": [[700], [41]]}})
    test_histogram = example("dump a.ply --histogram POSITION.x --filter 'label > 3' --json",
                             json={"finite": 2, "min": 0, "max": 1.5, "mean": 0.75})

    def test_minus_zero_survives(self):
        self.assertEqual(math.copysign(1, self.expect("dump flawed.obj --json").json["data"]["POSITION"][2][0]), -1)

    def test_row_ranges(self):
        labels = [[700], [3], [41], [3]]
        for rows, wanted in {"1:3": labels[1:3], "2:": labels[2:], ":1": labels[:1], "2": labels[2:3], ":": labels,
                             "0:0": [], "2:2": [], "3:99": labels[3:], "9:12": []}.items():
            self.expect(["dump", "a.ply", "--json", "--rows", rows], json={"data": {"label": wanted}})


class Csv(Dump):
    def test_plain(self):
        self.assertEqual(records(self.expect("dump a.ply --format csv --rows 2:3")), [
            "POSITION.x POSITION.y POSITION.z COLOR_0.r COLOR_0.g COLOR_0.b label".split(),
            "1.5 2.25 0 0 0 255 41".split()])

    def test_indices(self):
        self.assertEqual(records(self.expect("dump a.obj --format csv --indices"))[1:], [[it] for it in "012023"])

    def test_list_and_line(self):
        self.assertEqual(records(self.expect("dump a.ply --format csv --table face")),
                         [["vertex_indices", "line"], ["0 1 2 3", "18"]])

    def test_sorted_rows_are_numbered(self):
        self.assertEqual(records(self.expect("dump a.ply --format csv --attributes label --sort label")),
                         [["row", "label"], ["1", "3"], ["3", "3"], ["2", "41"], ["0", "700"]])

    def test_names_are_no_formulas(self):
        names = {"=1+1": "'=1+1", "+x": "'+x", "-x": "'-x", "@x": "'@x", 'a,"b"': 'a,"b"', '=A("b")': '\'=A("b")'}
        self.write("a.gltf", gltf({"POSITION": ("f", TRIANGLE), **{name: ("f", [(1,)] * 3) for name in names}}))
        self.assertCountEqual(records(self.expect("dump a.gltf --format csv"))[0][3:], names.values())

    def test_random_bits_read_back_exactly_and_in_order(self):
        """There are enough rows for several batches on several threads."""
        generator, count = random.Random(7), 50_000
        words = [bits for bits in (generator.getrandbits(32) for _ in range(4 * count)) if ~bits >> 23 & 255]
        data = struct.pack(f"<{3 * count}I", *words[:3 * count])
        self.write("v.bin", data)
        command = "dump v.bin --raw 'POSITION:i32 heat:f32x2' --raw-topology points --format "
        for name, rows in {
                "csv": lambda result: records(result)[1:],
                "text": lambda result: [line[1:] for line in result.words[2:]],
                "json": lambda result: [a + b for a, b in zip(*result.json["data"].values())]}.items():
            read = b"".join(struct.pack("<i2f", int(a), float(b), float(c)) for a, b, c in rows(self.expect(command + name)))
            self.assertTrue(read == data, name)


class Bytes(Dump):
    def hex_rows(self, command):
        rows = [line for line in self.expect(command + " --format hex").words if line and line[0].isdigit()]
        return [int(row[1], 16) for row in rows], bytes.fromhex("".join(pair for row in rows for pair in row[2:]))

    def test_hex_shows_every_byte(self):
        self.assertEqual(self.hex_rows("dump packed.bin " + PACKED_LAYOUT), ([0, 12, 24], PACKED))
        self.expect("dump packed.bin --format hex " + PACKED_LAYOUT, stdout=["stride 12", "pad2", "COLOR_0:u8x4n"])

    def test_hex_of_a_planar_buffer(self):
        offsets, data = self.hex_rows("dump builtin:color-cube --layout planar")
        self.assertEqual(offsets, list(range(0, 48 * 12, 12)))
        self.assertEqual(struct.unpack_from("<3f", data, 25 * 12), (0, 1, 0))

    def test_hex_of_indices(self):
        self.assertEqual(self.hex_rows("dump a.obj --indices --index-type u16")[1], struct.pack("<6H", 0, 1, 2, 0, 2, 3))

    def test_padding_past_the_end(self):
        model = gltf({"POSITION": ("f", [*TRIANGLE, (0, 0, 0)])})
        model["accessors"][0]["count"] = 3
        model["bufferViews"][0].update(byteStride=16, byteLength=44)
        self.expect("dump a.gltf --format hex", files={"a.gltf": model}, stdout="-- -- -- --\n")
        self.expect("dump a.gltf --save-buffers out", stdout="48 bytes, layout POSITION:f32x3 pad4")

    def test_saved_buffers_open_as_the_same_mesh(self):
        listing = self.expect("dump a.ply --index-type u16 --save-buffers out", stdout="u16 indices of triangles")
        layout = re.search("layout (.*)", listing.stdout)[1]
        again = self.expect(["dump", "out.vertices.bin", "--raw", layout, "--raw-indices", "out.indices.bin",
                             "--raw-index-type", "u16", "--json"]).json
        self.expect("dump a.ply --json", json={"data": again["data"], "indices": again["indices"]})
        self.assertEqual(again["data"]["label"], [[700], [3], [41], [3]])

    def test_a_file_for_each_stream(self):
        self.expect("dump packed.bin --layout separate --save-buffers out " + PACKED_LAYOUT)
        self.assertEqual((self.folder / "out.vertices1.bin").read_bytes(), bytes([255, 51, 0, 255] * 3))


class Mistakes(Dump):
    test_mesh = example("dump a.obj --mesh 1", exit=1, stderr=["a.obj", "no mesh 1"])
    test_table = example("dump a.ply --table vertices", exit=1, stderr=["a.ply", "vertex, face"])
    test_attribute = example("dump a.ply --attributes lable", exit=1, stderr=["a.ply", "lable", "label"])
    test_column = example("dump a.ply --table vertex --attributes x,w", exit=1, stderr=['"w"', "x, y, z"])
    test_filter = example("dump a.ply --filter 'label <'", exit=2)
    test_no_file_tables = example("dump builtin:cube --stage file", exit=1, stderr="--stage gpu")
    test_no_index_buffer = example("dump packed.bin --indices " + PACKED_LAYOUT, stderr="no index buffer")
    test_shader_without_its_stage = example("dump a.obj --shader phong", stderr="--stage shader")


if __name__ == "__main__":
    main()
