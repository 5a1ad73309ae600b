"""Every TOML block in the manual runs as a scene, once it has been given whatever it leaves out."""

import itertools
import re
import tomllib

import numpy as np
import pytest
from manual import PAGES, blocks
from program import BALL, NONSENSE, choices, pliant, run_briefly, write_scene

EXAMPLES = [block for page in PAGES for block in blocks(page) if block.language == "toml"]

#: Where loose keys may belong, as the part of a scene that holds them.
PLACES = {
    "top": lambda keys: keys,
    "body": lambda keys: {"bodies": [BALL | keys]},
    "collider": lambda keys: {"colliders": [{"shape": {"type": "plane", "normal": [0, 1, 0]}} | keys]},
    "grip": lambda keys: {"grips": [{"body": "body_0", "shape": BALL["shape"]} | keys]},
    "material": lambda keys: {"materials": {"example": {"preset": "jelly"} | keys}},
    "simulation": lambda keys: {"simulation": keys},
    "output": lambda keys: {"output": keys},
}
CUBE_FACES = [(1, 2, 4, 3), (5, 7, 8, 6), (1, 5, 6, 2), (3, 4, 8, 7), (1, 3, 7, 5), (2, 6, 8, 4)]
STAND_IN_SIZE = 0.1


@pytest.fixture(scope="module")
def keys_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("probes")
    return {name: choices(place({NONSENSE: 1}), folder) for name, place in PLACES.items()}


def completed(part, page):
    """Adds what a scene needs and the part lacks. A material may come from another block of its page."""
    scene = part | {"simulation": {"cell_size": 0.02} | part.get("simulation", {})}
    if "bodies" not in scene:
        materials = scene.get("materials", ["jelly"])
        scene["bodies"] = [
            BALL | {"material": name, "translate": [0.2 * k, 0, 0]} for k, name in enumerate(materials)
        ]
    used = {body.get("material") for body in scene["bodies"]}
    for other in EXAMPLES:
        tables = tomllib.loads(other.text).get("materials", {}) if other.page == page else {}
        for name in used & set(tables):
            scene.setdefault("materials", {}).setdefault(name, tables[name])
    return scene


def stand_in(shape, size):
    """The text of a file for the shape."""
    corners = [" ".join(map(str, corner)) for corner in itertools.product((0, size), repeat=3)]
    vertices = [f"v {corner}" for corner in corners]
    kind = shape["type"], shape["file"].rpartition(".")[2]
    if kind == ("mesh", "obj"):
        return vertices + ["f {} {} {} {}".format(*face) for face in CUBE_FACES]
    if kind == ("strands", "obj"):
        return [*vertices, "l 1 3", "l 6 8"]
    if kind in {("points", "csv"), ("points", "txt"), ("points", "xyz")}:
        return corners
    pytest.fail(f"this test cannot yet make {shape['file']} for a shape of type {shape['type']}")


def supply_files(value, folder):
    """Writes each file that a shape names, at a size that suits its scale."""
    if isinstance(value, dict) and "file" in value.get("shape", {}):
        name = value["shape"]["file"]
        text = "\n".join(stand_in(value["shape"], STAND_IN_SIZE / np.max(value.get("scale", 1)))) + "\n"
        for frame in "01":
            file = folder / re.sub("#+", lambda marks, frame=frame: frame.zfill(len(marks[0])), name)
            assert file.resolve().is_relative_to(folder.resolve()), f"{name} is not beside its scene"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else []:
        supply_files(item, folder)


def test_no_block_is_missed():
    assert len(EXAMPLES) == sum(page.read_text().count("```toml") for page in PAGES) > 0


@pytest.mark.parametrize("block", EXAMPLES, ids=str)
def test_the_block_runs(block, keys_of, tmp_path):
    keys = tomllib.loads(block.text)
    places = [name for name in PLACES if keys and set(keys) <= keys_of[name]]
    assert places, f"no table of a scene takes all of {sorted(keys)}"
    scenes = [completed(PLACES[name](keys), block.page) for name in places]
    files = [
        write_scene(tmp_path / f"{name}.toml", scene) for name, scene in zip(places, scenes, strict=True)
    ]
    supply_files(scenes, tmp_path)
    # Where the keys fit several tables, the first that takes their values. Otherwise the last says why not.
    taken = (file for file in files[:-1] if pliant("check", file, "--backend", "cpu").returncode == 0)
    record, _ = run_briefly(next(taken, files[-1]), tmp_path / "out")
    assert len(record["bodies"]) == len(scenes[0]["bodies"])
