"""The samples are what their script makes, and show what their README promises."""
import re
import subprocess
import sys

from harness import SAMPLES, SOURCE, Case, example, main

MODELS = SAMPLES / "models"


class Samples(Case):
    def test_the_script_makes_the_committed_files(self):
        subprocess.run([sys.executable, SOURCE / "scripts/make-samples", "--folder", self.folder],
                       check=True, stdout=subprocess.DEVNULL)
        made = [path for path in self.folder.rglob("*") if path.is_file()]
        self.assertLessEqual({path.name for path in MODELS.iterdir()}, {path.name for path in made})
        for path in made:
            committed = SAMPLES / path.relative_to(self.folder)
            # Another zlib may pack the same pixels differently.
            if b"\x89PNG" not in path.read_bytes():
                self.assertEqual(path.read_bytes(), committed.read_bytes(), path.name)
            elif path.suffix == ".glb":
                self.expect(["diff", path, committed])

    def test_only_the_flawed_one_has_flaws(self):
        sound = [path for path in SAMPLES.rglob("*")
                 if path.suffix in (".glb", ".obj", ".ply", ".stl") and path.name != "flawed.obj"]
        self.expect(["check", "--fail-on", "warning", *sound])

    def test_check_finds_each_planted_flaw_and_no_other(self):
        planted = set(re.findall(r"# FLAW ([a-z-]+):", (MODELS / "flawed.obj").read_text()))
        findings = self.expect(["check", MODELS / "flawed.obj", "--json"], exit=1).json["files"][0]["findings"]
        self.assertEqual({finding["code"] for finding in findings}, planted)

    test_quantized = example(["info", MODELS / "quantized.glb", "--json"], json={"meshes": {0: {"attributes": {
        "POSITION": {"type": "i16", "stride": 20}, "NORMAL": {"type": "i8", "normalized": True, "offset": 8}}}}})
    test_scan = example(["info", MODELS / "scan.ply", "--json"], json={"meshes": {0: {"attributes": {
        "confidence": {"type": "f32"}, "intensity": {"type": "u16"}, "label": {"type": "u8"}}}}})

    def test_each_clip_moves_the_figure(self):
        poses = [[]] + [["--animation", clip, "--time", "0.3"] for clip in ("walk", "wave", "jump")]
        bounds = {str(self.expect(["info", MODELS / "figure.glb", "--json", *pose]).json["bounds"]) for pose in poses}
        self.assertEqual(len(bounds), len(poses))

    def test_the_street_opens_cleanly_with_every_kind_of_light(self):
        scene = SAMPLES / "street-at-night.scope.json"
        self.assertEqual(set(re.findall(r'"type": "(\w+)"', scene.read_text())), {"directional", "point", "spot"})
        picture = self.expect(["render", scene, "--size", "96x54"], stderr=None).picture
        self.assertGreater(len(picture.colors()), 500)


if __name__ == "__main__":
    main()
