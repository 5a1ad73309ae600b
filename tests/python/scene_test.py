"""Scenes from Python, and what it makes of mistakes."""

import os
import pickle
import subprocess
import tomllib
from pathlib import Path

import numpy as np
import pytest

import pliant

ROOT = Path(__file__).parents[2]
LATTICE = 0.01 * np.mgrid[0:5, 0:4, 0:6].reshape(3, -1).T


def cloud(positions, **more):
    body = {"name": "cloud", "material": "water", "shape": {"type": "points", "positions": positions}, **more}
    return {"simulation": {"cell_size": 0.02}, "bodies": [body]}


def start(scene):
    return pliant.Simulation(scene, backend="cpu")


def test_a_dict_is_the_same_scene_as_its_file(tmp_path):
    file = ROOT / "scenes/pour_and_tip.toml"
    brief = ["simulation.fps=500"]
    from_file = start(pliant.Scene.load(file, brief))
    from_file.advance_frame()
    from_file.save(tmp_path / "state")
    scene = pliant.Scene.from_dict(tomllib.loads(file.read_text()), file.parent, brief)
    assert (scene.fps, scene.body_names) == (500, list(from_file.statistics()))
    assert pliant.Simulation.restore(scene, tmp_path / "state", backend="cpu").frame == 1


@pytest.mark.parametrize(
    "points",
    [
        LATTICE,
        LATTICE.astype(np.float32),
        LATTICE.astype(">f8"),
        np.asfortranarray(LATTICE),
        np.hstack([LATTICE, LATTICE])[::-1, :3],
        LATTICE.tolist(),
    ],
)
def test_points_are_taken_as_they_are(points):
    simulation = start(pliant.Scene.from_dict(cloud(points, translate=np.array([0, 1, 0]))))
    assert simulation.points("cloud").positions == pytest.approx(np.add(points, [0, 1, 0]), abs=1e-7)
    assert simulation.statistics()["cloud"].mass == pytest.approx(1000 * 120 * 0.01**3, rel=1e-5)


def test_text_takes_named_points():
    text = """simulation.cell_size = 0.02
    bodies = [{ material = "sand", shape = { type = "points", positions = "heap" } }]"""
    scene = pliant.Scene.parse(text, points={"heap": LATTICE})
    assert start(scene).points(0).positions == pytest.approx(LATTICE, abs=1e-7)


def test_the_scene_keeps_its_own_copy_of_the_points():
    points = LATTICE.copy()
    scene = pliant.Scene.from_dict(cloud(points))
    points[:] = 7
    assert start(scene).points(0).positions == pytest.approx(LATTICE, abs=1e-7)


def holding_itself():
    scene = cloud(LATTICE)
    scene["domain"] = scene
    return scene


@pytest.mark.parametrize(
    ("scene", "message"),
    [
        (cloud(LATTICE, velocty=[0, 1, 0]), "scene['bodies'][0]['velocty']: unknown key 'velocty' in body"),
        (
            cloud(LATTICE, velocity=[0, "1", 0]),
            "scene['bodies'][0]['velocity'][1]: 'velocity' must be a number",
        ),
        (cloud(LATTICE, velocity=None), "'velocity' is None; leave the key out"),
        (cloud(LATTICE, velocity={0, 1, 2}), "'velocity' is of the type set"),
        (cloud(LATTICE, spacing=True), "'spacing' must be a number, not true or false"),
        (cloud(LATTICE, spacing=np.longdouble("nan")), "'spacing' must be a finite number"),
        (cloud(LATTICE, spacing=10**30), "'spacing' is too large"),
        (cloud(LATTICE.T), "['positions']: points must be an N × 3 array, and this has the shape (3, 120)"),
        (cloud(LATTICE + 1j), "array of real numbers"),
        (cloud([[0, 0, 0], [1, 1]]), "array of real numbers"),
        (cloud(np.empty((0, 3))), "'positions' holds no points"),
        (cloud([[0, 0, 0], [0, np.inf, 0]]), "point 1 of 'positions' is [0, inf, 0]"),
        ({1: 2}, "scene: the key 1 is not a str"),
        (holding_itself(), "does it hold itself?"),
    ],
)
def test_a_mistake_in_a_dict_is_named_by_its_place(scene, message):
    with pytest.raises(pliant.InputError) as raised:
        pliant.Scene.from_dict(scene)
    assert message in str(raised.value)


# A few points, too far apart to steady each other, with one long step to a frame.
UNSTABLE = [
    "simulation={cell_size=0.02,fps=7000,cfl=1,frames=500}",
    "materials.stuff={preset=jelly,youngs_modulus=1e6,poisson_ratio=0.49}",
    "bodies.ball={material=stuff,spacing=0.04,shape={type=sphere,center=[0,0.06,0],radius=0.05}}",
    "output.formats=[]",
]


@pytest.mark.filterwarnings("ignore::pliant.PliantWarning")
@pytest.mark.parametrize(
    ("changes", "error", "status"),
    [
        (["bodies.ball.materal=clay"], pliant.InputError, 2),
        (["bodies.ball.shape={type=mesh,file=lost.obj}"], pliant.InputError, 2),
        (UNSTABLE, pliant.RunError, 3),
    ],
)
def test_errors_are_the_command_lines(changes, error, status, tmp_path):
    file = ROOT / "scenes/starter.toml"
    command = [os.environ["PLIANT"], "run", file, "-o", tmp_path, "--backend", "cpu"]
    done = subprocess.run(command + [f"--set={each}" for each in changes], capture_output=True, text=True)
    assert done.returncode == status
    with pytest.raises(error) as raised:
        simulation = start(pliant.Scene.load(file, changes))
        for _ in range(500):
            simulation.advance_frame()
    assert done.stderr.endswith(f"error: {raised.value}\n")
    assert type(pickle.loads(pickle.dumps(raised.value))) is error


def test_a_file_name_need_not_be_utf8(tmp_path):
    with pytest.raises(pliant.InputError, match=r"caf.\.toml"):
        pliant.Scene.load(tmp_path / os.fsdecode(b"caf\xe9.toml"))


def test_warnings_point_to_the_caller():
    with pytest.warns(pliant.PliantWarning, match="spacing") as given:
        start(pliant.Scene.from_dict(cloud(LATTICE, spacing=0.05)))
    assert given[0].filename == __file__


def test_wrong_arguments_say_what_is_wanted():
    scene = pliant.Scene.from_dict(cloud(LATTICE))
    with pytest.raises(TypeError, match=r"Scene\.load"):
        pliant.Simulation("scene.toml")
    with pytest.raises(TypeError, match=r"Scene\.load"):
        pliant.Scene("scene.toml")
    with pytest.raises(TypeError, match="no option 'thread'"):
        pliant.Simulation(scene, thread=1)
    with pytest.raises(TypeError, match="overrides are strings"):
        pliant.Scene.from_dict(cloud(LATTICE), overrides={"simulation.fps": 10})
    with pytest.raises(pliant.InputError, match="no back end 'gpu'"):
        pliant.Simulation(scene, backend="gpu")
    with pytest.raises(pliant.InputError, match="did you mean 'cloud'"):
        start(scene).points("clod")
    with pytest.raises(pliant.InputError, match="'schedule' must be a whole number"):
        pliant.Simulation(scene, schedule=-1)
    with pytest.raises(pliant.InputError, match="from 0 to 1024"):
        pliant.Simulation(scene, threads=5000)
    with pytest.raises(TypeError):
        pliant.Simulation.restore(scene, None)
    with pytest.raises(IndexError):
        start(scene).points(1)
    with pytest.raises(pliant.InputError, match="'translate' must be three numbers"):
        start(scene).move_collider("floor", [0, [1, 2], 0])
