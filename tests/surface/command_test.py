"""`pliant surface` as a user meets it, with its files read by other programs' libraries."""

import json
import os
import resource
import shutil
import subprocess

import meshio
import numpy as np
import pytest
from pxr import Usd, UsdGeom

SCENE = """format = 1
[simulation]
frames = 2
cell_size = 0.02
gravity = [0, 0, 0]

[[bodies]]
name = "ball"
material = "jelly"
shape = { type = "sphere", center = [0, 0, 0], radius = 0.05 }
velocity = [0.24, 0, 0]

[[bodies]]
name = "crumb"
material = "jelly"
sampling = "grid"
shape = { type = "box", min = [0, 1, 0], max = [0.02, 1.02, 0.02] }

[output]
formats = ["vtu", "ply", "usd"]
"""

TORN_BAR = """format = 1
[simulation]
frames = 4
cell_size = 0.05
gravity = [0, 0, 0]

[materials.brittle]
density = 1000
youngs_modulus = 1e6
poisson_ratio = 0.3
fracture_strain = 0.05

[[bodies]]
name = "bar"
solver = "shape_matching"
material = "brittle"
shape = { type = "box", min = [0, 0, 0], max = [0.4, 0.1, 0.1] }

[[grips]]
name = "held"
body = "bar"
shape = { type = "box", min = [-1, -1, -1], max = [0.1, 1, 1] }

[[grips]]
name = "pulled"
body = "bar"
shape = { type = "box", min = [0.3, -1, -1], max = [1, 1, 1] }
motion = { velocity = [1, 0, 0] }
"""


def pliant(*arguments, status=0, **options):
    command = [os.environ["PLIANT"], *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert result.returncode == status, result.stderr
    return result.stderr


@pytest.fixture(scope="module")
def finished_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    (folder / "scene.toml").write_text(SCENE)
    pliant("run", folder / "scene.toml", "-o", folder / "out", "--backend", "cpu")
    return folder / "out"


@pytest.fixture
def out(finished_run, tmp_path):
    return shutil.copytree(finished_run, tmp_path / "out")


def surfaces(folder):
    return sorted(str(file.relative_to(folder)) for file in folder.rglob("*surface_*"))


def edit_record(out, edit):
    record = json.loads((out / "run.json").read_text())
    edit(record)
    (out / "run.json").write_text(json.dumps(record))


def check_ball_in_frame_2(points, triangles):
    corners = np.asarray(points, dtype=float)[np.reshape(triangles, (-1, 3))]
    assert np.linalg.det(corners).sum() / 6 == pytest.approx(4 / 3 * np.pi * 0.05**3, rel=0.05)
    assert np.linalg.norm(corners - [0.02, 0, 0], axis=2) == pytest.approx(0.05, abs=0.005)


@pytest.mark.parametrize("source", ["vtu", "ply", "usd"])
def test_meshes_come_from_frames_of_any_format(out, source):
    for file in out.glob("*/frame_*"):
        if file.suffix != f".{source}":
            file.unlink()
    assert "Wrote 3 surfaces" in pliant("surface", out)
    assert len(surfaces(out)) == 6
    mesh = meshio.read(out / "ball/surface_0002.ply")
    check_ball_in_frame_2(mesh.points, mesh.cells_dict["triangle"])
    assert mesh.point_data["vx"] == pytest.approx(0.24, abs=1e-3)


def test_body_and_range_choose_the_files(out):
    assert pliant("surface", out, "--body", "ball", "--first", 2, "--format", "obj", "--quiet") == ""
    assert surfaces(out) == ["ball/surface_0002.obj"]
    mesh = meshio.read(out / "ball/surface_0002.obj")
    check_ball_in_frame_2(mesh.points, mesh.cells_dict["triangle"])


def test_stage_follows_the_usd_surfaces(out):
    pliant("surface", out, "--format", "usd")
    stage = Usd.Stage.Open(str(out / "stage.usda"))
    mesh = UsdGeom.Mesh(stage.GetPrimAtPath("/World/ball/ball_surface"))
    check_ball_in_frame_2(mesh.GetPointsAttr().Get(2), mesh.GetFaceVertexIndicesAttr().Get(2))
    assert np.array(mesh.GetVelocitiesAttr().Get(2))[:, 0] == pytest.approx(0.24, abs=1e-3)

    pliant("surface", out, "--format", "ply")
    assert all(name.endswith(".ply") for name in surfaces(out))
    assert "surface_" not in (out / "stage.usda").read_text()


def test_dropped_pieces_are_reported(out):
    assert "dropped 3 pieces (100% of the volume)" in pliant("surface", out, "--min-piece", 50)
    assert b"element vertex 0\n" in (out / "crumb/surface_0000.ply").read_bytes()


def test_unfinished_run_and_unknown_solver(out):
    edit_record(out, lambda record: record.update(status="running", frames=1))
    edit_record(out, lambda record: record["bodies"][1].update(solver="later"))
    for file in out.glob("ball/frame_0002.*"):
        file.unlink()
    assert "'crumb' was left out" in pliant("surface", out, "--quiet")
    assert surfaces(out) == ["ball/surface_0000.ply", "ball/surface_0001.ply"]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--format=stl", "--format"),
        ("--radius=0", "--radius"),
        ("--voxel-size=0.001", "--voxel-size"),
        ("--smoothing=nan", "--smoothing"),
        ("--min-piece=-1", "--min-piece"),
        ("--min-bubble=-1", "--min-bubble"),
        ("--body=bal", "'ball'"),
        ("--first=3", "from 0 to 2"),
    ],
)
def test_bad_options_write_nothing(out, option, message):
    assert message in pliant("surface", out, option, status=2)
    assert surfaces(out) == []


def test_folder_that_is_not_a_run(tmp_path):
    assert "run.json" in pliant("surface", tmp_path, status=2)


def test_damaged_frame_is_named(out):
    os.truncate(out / "ball/frame_0001.vtu", 2000)
    assert "frame_0001.vtu" in pliant("surface", out, status=2)


def test_nothing_is_written_outside_the_folder(out, tmp_path):
    (out / "crumb").rename(tmp_path / "x")
    (out / "crumb").symlink_to(tmp_path / "x")
    assert "symbolic link" in pliant("surface", out, status=2)
    edit_record(out, lambda record: record["bodies"][1].update(name="../x"))
    assert "../x" in pliant("surface", out, status=2)
    assert surfaces(tmp_path) == []


@pytest.mark.parametrize("name", ["crumb/surface_0002.usd", "stage.usda"])
def test_users_files_are_kept(out, name):
    (out / name).write_text("my own")
    assert name in pliant("surface", out, "--format", "usd", status=2)
    assert (out / name).read_text() == "my own"
    assert surfaces(out / "ball") == []


def test_failed_write_exits_3_and_keeps_the_old_surface(out):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    pliant("surface", out, "--body", "ball", "--last", 0, "--format", "obj")
    assert "surface_0000.ply" in pliant("surface", out, status=3, preexec_fn=limit_file_size)
    assert surfaces(out) == ["ball/surface_0000.obj"]


def closed_obj(file):
    mesh = meshio.read(file)
    triangles = np.concatenate([block.data for block in mesh.cells]).tolist()
    edges = [(face[k - 1], face[k]) for face in triangles for k in range(3)]
    assert len(set(edges)) == len(edges)
    assert {(end, start) for start, end in edges} == set(edges)
    return mesh.points, np.array(triangles)


def test_a_torn_shape_matching_body_is_closed_in_every_frame(tmp_path):
    (tmp_path / "scene.toml").write_text(TORN_BAR)
    out = tmp_path / "out"
    pliant("run", tmp_path / "scene.toml", "-o", out, "--backend", "cpu")
    assert "--smoothing cannot apply to body 'bar'" in pliant("surface", out, "--smoothing", 2, status=2)
    pliant("surface", out, "--format", "obj")
    for frame in range(5):
        closed_obj(out / f"bar/surface_{frame:04}.obj")
    assert "g crack" not in (out / "bar/surface_0000.obj").read_text()
    assert "g crack" in (out / "bar/surface_0004.obj").read_text()


# Its elastic strain at the peak is 0.02, and it has softened to nothing at a plastic strain of 0.4.
SOFTENING = """plasticity = "rankine"
tensile_strength = 4e3
hardening_modulus = -1e4"""


def run_softening_bar(folder, solver, *arguments):
    scene = TORN_BAR.replace("shape_matching", solver).replace("fracture_strain = 0.05", SOFTENING)
    scene = scene.replace("cell_size = 0.05", "cell_size = 0.025").replace("modulus = 1e6", "modulus = 2e5")
    (folder / "scene.toml").write_text(scene)
    pliant("run", folder / "scene.toml", "-o", folder / "out", "--backend", "cpu", *arguments)
    return folder / "out"


@pytest.mark.parametrize("solver", ["mpm", "lagrangian"])
def test_a_bar_of_either_mpm_tears_into_closed_halves(tmp_path, solver):
    out = run_softening_bar(tmp_path, solver, "--frames", 3)
    recorded = (out / "bar/rest.pliant").read_bytes()
    (out / "bar/rest.pliant").unlink()
    assert "rest.pliant" in pliant("surface", out, status=2)
    run_softening_bar(tmp_path, solver, "--resume")
    assert (out / "bar/rest.pliant").read_bytes() == recorded
    body = json.loads((out / "run.json").read_text())["bodies"][0]
    assert body["cracks"]["stretch"] == pytest.approx(1.1 * np.exp(0.42))

    pliant("surface", out, "--format", "obj")
    assert "g crack" not in (out / "bar/surface_0000.obj").read_text()
    points, triangles = closed_obj(out / "bar/surface_0004.obj")
    assert np.linalg.det(points[triangles]).sum() / 6 == pytest.approx(0.4 * 0.1 * 0.1, rel=0.05)
    # The grips have parted by a sixth of a metre, and most of that is empty.
    assert np.diff(np.sort(points[:, 0])).max() > 0.1

    assert "must be above 1" in pliant("surface", out, "--stretch", 1, status=2)
    pliant("surface", out, "--format", "obj", "--first", 4, "--stretch", 1000)
    assert "g crack" not in (out / "bar/surface_0004.obj").read_text()


@pytest.mark.parametrize(("strength", "stretch"), [("", None), ("fracture_strain = 0.05", 1.5)])
def test_an_elastic_mesh_never_cracks_and_a_brittle_one_does_soon(tmp_path, strength, stretch):
    scene = TORN_BAR.replace("shape_matching", "lagrangian").replace("fracture_strain = 0.05", strength)
    (tmp_path / "scene.toml").write_text(scene)
    pliant("run", tmp_path / "scene.toml", "-o", tmp_path / "out", "--backend", "cpu", "--frames", 0)
    assert json.loads((tmp_path / "out/run.json").read_text())["bodies"][0]["cracks"] == {"stretch": stretch}


def test_a_run_that_began_without_cracks_goes_on_without_them(tmp_path):
    out = run_softening_bar(tmp_path, "mpm", "--frames", 1)
    (out / "bar/rest.pliant").unlink()
    edit_record(out, lambda record: record["bodies"][0].pop("cracks"))
    run_softening_bar(tmp_path, "mpm", "--frames", 2, "--resume")
    pliant("surface", out, "--first", 2)
    assert b"crack" not in (out / "bar/surface_0002.ply").read_bytes()
