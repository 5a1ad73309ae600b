"""Every scene that comes with Pliant takes its first steps, at its own resolution."""

import tomllib

import pytest
from manual import ROOT
from program import run_briefly

SCENES = [scene for folder in ("scenes", "bench/scenes") for scene in sorted((ROOT / folder).rglob("*.toml"))]


def test_both_folders_hold_scenes():
    assert {scene.relative_to(ROOT).parts[0] for scene in SCENES} == {"scenes", "bench"}


@pytest.mark.parametrize("scene", SCENES, ids=lambda scene: str(scene.relative_to(ROOT)))
def test_the_scene_runs_without_a_warning(scene, tmp_path):
    keys = tomllib.loads(scene.read_text())
    # A benchmark may bury its paddle.
    record, _ = run_briefly(scene, tmp_path, may_warn=scene.is_relative_to(ROOT / "bench"))
    asked = [body.get("solver", "mpm") for body in keys["bodies"]]
    assert [body["solver"] for body in record["bodies"]] == asked
