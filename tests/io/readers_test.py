"""What meshio, VTK and USD make of Pliant's files, against closed forms."""

import csv
import itertools
import json
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pxr import Sdf, Usd, UsdGeom, UsdValidation
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOPLY import vtkPLYReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

FPS = 12.5
FRAMES = range(0, 7, 2)
SPACING = 0.025
VELOCITY = np.array([1.0, 0.5, -0.25])
ATTRIBUTES = {"mass": 1, "rest_position": 3, "deformation_gradient": 9}
SETTINGS = f"""
format = 1
[simulation]
frames = 7
fps = {FPS}
cell_size = 0.05
gravity = [0, 0, 0]
[materials.soft]
density = 800
youngs_modulus = 1e3
poisson_ratio = 0.2
[output]
formats = ["vtu", "ply", "usd"]
attributes = {list(ATTRIBUTES)}
every = 2
"""


def cube(name, z=0):
    """A body of 4 x 4 x 4 points in free flight."""
    return f"""
[[bodies]]
name = {json.dumps(name, ensure_ascii=False)}
material = "soft"
shape = {{ type = "box", min = [0, 0, {z}], max = [0.1, 0.1, {z + 0.1}] }}
sampling = "grid"
velocity = {VELOCITY.tolist()}
"""


# "gone" is whole at 0.16 s, when it reaches to x = 0.26, and all past x = 0.28 at 0.32 s. "late" starts
# between those times.
FLIGHT = f"""{SETTINGS}{cube("cube")}{cube("gone", 2)}
[[bodies]]
name = "late"
material = "soft"
shape = {{ type = "box", min = [0, 0, 4], max = [0.1, 0.1, 4.1] }}
sampling = "grid"
velocity = [0, -1, 0]
emit = {{ start = 0.2, until = 0.3 }}
[[kill_volumes]]
shape = {{ type = "box", min = [0.28, -1, 1], max = [2, 2, 3] }}
"""


def pliant(*arguments, status=0):
    result = subprocess.run([os.environ["PLIANT"], *map(str, arguments)], capture_output=True, text=True)
    assert result.returncode == status, result.stderr
    return result


def run(folder, scene, *options, status=0):
    (folder / "scene.toml").write_text(scene, encoding="utf-8")
    arguments = ["run", folder / "scene.toml", "-o", folder / "out", "--backend", "cpu", "--threads", 1]
    return pliant(*arguments, *options, status=status)


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    """The output of FLIGHT, moved from where it was written."""
    folder = tmp_path_factory.mktemp("flight")
    run(folder, FLIGHT)
    return (folder / "out").rename(folder / "moved")


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    subprocess.run([os.environ["USD_SAMPLES"], folder], check=True)
    return folder


def frame_file(out, body, frame, extension):
    return str(out / body / f"frame_{frame:04}.{extension}")


def open_stage(file):
    stage = Usd.Stage.Open(str(file))
    assert not stage.GetCompositionErrors()
    return stage


def meshio_vtu(out, body, frame):
    mesh = meshio.read(frame_file(out, body, frame, "vtu"))
    return {"position": mesh.points, **mesh.point_data}


def meshio_ply(out, body, frame):
    mesh = meshio.read(frame_file(out, body, frame, "ply"))
    columns = {
        "id": ["id"],
        "velocity": ["vx", "vy", "vz"],
        "mass": ["mass"],
        "rest_position": [f"rest_position_{axis}" for axis in "xyz"],
        "deformation_gradient": [f"deformation_gradient_{row}{column}" for row in "xyz" for column in "xyz"],
    }
    arrays = {name: np.column_stack([mesh.point_data[part] for part in columns[name]]) for name in columns}
    return {"position": mesh.points, **arrays}


def vtk_read(reader, file):
    complaints = []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda _, name: complaints.append(name))
    reader.SetFileName(file)
    reader.Update()
    assert not complaints
    return reader.GetOutput()


def vtk_vtu(out, body, frame):
    grid = vtk_read(vtkXMLUnstructuredGridReader(), frame_file(out, body, frame, "vtu"))
    assert grid.GetFieldData().GetArray("TimeValue").GetValue(0) == frame / FPS
    arrays = {name: grid.GetPointData().GetArray(name) for name in ["velocity", "id", *ATTRIBUTES]}
    arrays["position"] = grid.GetPoints().GetData()
    return {name: vtk_to_numpy(array) for name, array in arrays.items()}


def vtk_ply(out, body, frame):
    """VTK's PLY reader skips properties that it has no name for."""
    data = vtk_read(vtkPLYReader(), frame_file(out, body, frame, "ply"))
    return {"position": np.array([data.GetPoint(point) for point in range(data.GetNumberOfPoints())])}


def usd_arrays(prim, time):
    points = UsdGeom.Points(prim)
    assert points
    attributes = {
        "position": points.GetPointsAttr(),
        "velocity": points.GetVelocitiesAttr(),
        "id": points.GetIdsAttr(),
    }
    for name, components in ATTRIBUTES.items():
        primvar = UsdGeom.PrimvarsAPI(prim).GetPrimvar(name)
        assert primvar.GetInterpolation() == "vertex"
        assert primvar.GetElementSize() == (9 if components == 9 else 1)
        attributes[name] = primvar
    return {name: np.array(attribute.Get(time)) for name, attribute in attributes.items()}


def usd_frame(out, body, frame):
    stage = open_stage(frame_file(out, body, frame, "usd"))
    return usd_arrays(stage.GetDefaultPrim(), Usd.TimeCode.Default())


def usd_stage(out, body, frame):
    stage = open_stage(out / "stage.usda")
    return usd_arrays(stage.GetPrimAtPath(f"/World/{body}/{body}_points"), frame)


@pytest.fixture(params=[meshio_vtu, meshio_ply, vtk_vtu, vtk_ply, usd_frame, usd_stage])
def read(request, flight):
    """Gives a body's arrays in one frame, each with a row for each point."""
    widths = {"position": 3, "velocity": 3, "id": 1, **ATTRIBUTES}

    def arrays(body, frame):
        found = request.param(flight, body, frame)
        assert request.param is vtk_ply or found.keys() == widths.keys()
        return {name: values.reshape(-1, widths[name]) for name, values in found.items()}

    return arrays


def test_points_fly_straight_and_keep_their_ids(read):
    start = read("cube", 0)
    cells = np.round(start["position"] / SPACING - 0.5)
    assert sorted(map(tuple, cells)) == list(itertools.product(range(4), repeat=3))
    rest = (cells + 0.5) * SPACING
    for frame in FRAMES:
        expected = {
            "position": rest + VELOCITY * frame / FPS,
            "velocity": np.tile(VELOCITY, (64, 1)),
            "id": np.arange(64)[:, None],
            "mass": np.full((64, 1), 800 * SPACING**3),
            "rest_position": rest,
            "deformation_gradient": np.tile(np.eye(3).ravel(), (64, 1)),
        }
        for name, values in read("cube", frame).items():
            assert_allclose(values, expected[name], atol=1e-4, err_msg=f"{name} in frame {frame}")


@pytest.mark.parametrize("solver", ["mpm", "embedding"])
def test_every_solvers_frames_open_in_every_reader(tmp_path, solver):
    kill = '[[kill_volumes]]\nshape = { type = "plane", point = [0.28, 0, 0], normal = [-1, 0, 0] }'
    run(tmp_path, f'{SETTINGS}{cube("cube")}solver = "{solver}"\nspacing = {SPACING}\n{kill}')
    for reader in (meshio_vtu, meshio_ply, vtk_vtu, usd_frame, usd_stage):
        found = reader(tmp_path / "out", "cube", 2)
        assert_array_equal(found["id"].ravel(), np.arange(64))
        assert_allclose(found["velocity"], np.tile(VELOCITY, (64, 1)), atol=1e-4)
        assert_allclose(found["position"], found["rest_position"] + VELOCITY * 2 / FPS, atol=1e-4)
        assert len(reader(tmp_path / "out", "cube", 4)["position"]) == 0


def test_a_lagrangian_run_opens_in_every_reader(tmp_path):
    body = cube("cube").replace('sampling = "grid"', 'solver = "lagrangian"')
    run(tmp_path, f"{SETTINGS}{body}spacing = {SPACING}")
    for reader in (meshio_vtu, meshio_ply, vtk_vtu, usd_frame, usd_stage):
        found = reader(tmp_path / "out", "cube", 2)
        assert_array_equal(found["id"].ravel(), np.arange(len(found["id"])))
        assert_allclose(found["mass"].sum(), 800 * 64 * SPACING**3, rtol=1e-5)
        assert_allclose(found["position"], found["rest_position"] + VELOCITY * 2 / FPS, atol=1e-4)


@pytest.mark.parametrize("solver", ["fem", "rigid", "cloth", "hair", "elastons"])
def test_a_structured_run_opens_in_every_reader(tmp_path, solver):
    hair = "\nradius = 1e-3\ngrow = { count = 5, length = 0.02 }" if solver == "hair" else ""
    body = cube("cube").replace('sampling = "grid"', f'solver = "{solver}"{hair}')
    run(tmp_path, f"{SETTINGS}{body}spacing = {SPACING}")
    for reader in (meshio_vtu, vtk_vtu):
        found = reader(tmp_path / "out", "cube", 2)
        assert_array_equal(found["id"].ravel(), np.arange(len(found["id"])))
        assert_allclose(found["position"], found["rest_position"] + VELOCITY * 2 / FPS, atol=1e-4)


def test_a_shape_matching_run_opens_with_its_links(tmp_path):
    body = cube("cube").replace('sampling = "grid"', 'solver = "shape_matching"')
    run(tmp_path, f"{SETTINGS}{body}spacing = {SPACING}")
    for reader in (meshio_vtu, vtk_vtu, usd_frame, usd_stage):
        found = reader(tmp_path / "out", "cube", 2)
        assert_array_equal(found["id"].ravel(), np.arange(64))
        assert_allclose(found["position"], found["rest_position"] + VELOCITY * 2 / FPS, atol=1e-4)
    links = meshio.read(tmp_path / "out/cube/frame_0002.vtu").cells_dict["line"]
    assert set(links.ravel()) == set(range(64))


@pytest.mark.parametrize(("body", "counts"), [("gone", [64, 64, 0, 0]), ("late", [0, 0, 64, 64])])
def test_empty_frames_are_empty(read, body, counts):
    for frame, count in zip(FRAMES, counts, strict=True):
        assert {len(values) for values in read(body, frame).values()} == {count}, frame


def indexed_files(out, body):
    entries = ElementTree.parse(out / f"{body}.pvd").iterfind("Collection/DataSet")
    return [(float(entry.get("timestep")), str(out / entry.get("file"))) for entry in entries]


def test_the_index_lists_each_frame_with_its_time(flight):
    assert indexed_files(flight, "gone") == [(k / FPS, frame_file(flight, "gone", k, "vtu")) for k in FRAMES]


def test_the_stage_has_units_and_times(flight):
    stage = open_stage(flight / "stage.usda")
    assert (UsdGeom.GetStageUpAxis(stage), UsdGeom.GetStageMetersPerUnit(stage)) == ("Y", 1)
    assert (stage.GetTimeCodesPerSecond(), stage.GetFramesPerSecond()) == (FPS, FPS)
    assert (stage.GetStartTimeCode(), stage.GetEndTimeCode()) == (0, 6)
    assert stage.GetAttributeAtPath("/World/cube/cube_points.points").GetTimeSamples() == list(FRAMES)


def test_velocities_carry_points_between_frames(flight):
    """The next frame is empty, so there is nothing to interpolate towards."""
    stage = open_stage(flight / "stage.usda")
    points = UsdGeom.Points.Get(stage, "/World/gone/gone_points")
    centre = np.mean(points.ComputePointsAtTime(2.5, 2), axis=0)
    assert_allclose(centre, [0.05, 0.05, 2.05] + VELOCITY * 2.5 / FPS, atol=1e-4)


def test_widths_and_extents(flight):
    stage = open_stage(flight / "stage.usda")
    points = UsdGeom.Points.Get(stage, "/World/cube/cube_points")
    assert points.GetWidthsInterpolation() == "constant"
    assert_allclose(points.GetWidthsAttr().Get(4), [SPACING])
    assert_allclose(points.GetExtentAttr().Get(4), [[0], [0.1]] + VELOCITY * 4 / FPS, atol=1e-4)
    bounds = UsdGeom.BBoxCache(4, ["default"]).ComputeWorldBound(stage.GetPrimAtPath("/World/gone"))
    assert bounds.GetRange().IsEmpty()


def test_usd_finds_nothing_to_object_to(flight, samples):
    validators = UsdValidation.ValidationRegistry().GetOrLoadAllValidators()
    assert validators
    files = [flight / "stage.usda", *flight.glob("gone/*.usd"), samples / "stage.usda"]
    files += [samples / "linked/stage.usda", *samples.glob("linked/chain/*.usd")]
    files += [samples / "forms/stage.usda", *samples.glob("forms/*/*.usd")]
    for file in [*files, *samples.glob("all/surface_*")]:
        errors = UsdValidation.ValidationContext(validators).Validate(open_stage(file))
        assert [error.GetMessage() for error in errors] == [], file


def test_a_mesh_has_its_faces_uvs_and_colour(samples):
    stage = open_stage(samples / "stage.usda")
    mesh = UsdGeom.Mesh.Get(stage, "/World/all/all_surface")
    uvs = UsdGeom.PrimvarsAPI(mesh).GetPrimvar("st")
    assert (mesh.GetSubdivisionSchemeAttr().Get(), uvs.GetInterpolation()) == ("none", "faceVarying")
    assert_allclose(mesh.GetDisplayColorAttr().Get(2), [[1, 0.214041, 0]], atol=1e-6)
    expected = [
        (mesh.GetPointsAttr(), [[0, 2, 0], [0, 2, 1], [1, 2, 1], [1, 2, 0]]),
        (mesh.GetVelocitiesAttr(), [[0, 10, 0]] * 4),
        (mesh.GetFaceVertexCountsAttr(), [3, 3]),
        (mesh.GetFaceVertexIndicesAttr(), [0, 1, 2, 0, 2, 3]),
        (uvs, [[0, 0], [0, 1], [1, 1], [0, 0], [1, 1], [1, 0]]),
    ]
    for attribute, values in expected:
        assert_array_equal(attribute.Get(2), values)
        assert len(attribute.Get(0)) == len(attribute.Get(3)) == 0


def test_a_surface_takes_the_place_of_the_points(samples):
    stage = open_stage(samples / "stage.usda")

    def shown(body, frame):
        prims = stage.GetPrimAtPath(f"/World/{body}").GetChildren()
        return [p.GetName() for p in prims if UsdGeom.Imageable(p).ComputeVisibility(frame) != "invisible"]

    for body, with_surface in {"all": range(5), "some": [1, 2], "none": []}.items():
        for frame in range(5):
            assert shown(body, frame) == [f"{body}_surface" if frame in with_surface else f"{body}_points"]


def test_edges_and_quaternions(samples):
    out = samples / "linked"
    prim = (stage := open_stage(out / "stage.usda")).GetPrimAtPath("/World/chain/chain_points")
    orientation = UsdGeom.PrimvarsAPI(prim).GetPrimvar("orientation")
    assert (orientation.GetElementSize(), list(orientation.Get(1))) == (4, list(range(12)))
    for frame, edges in enumerate([[[0, 1], [1, 2]], [[0, 1]], []]):
        mesh = meshio.read(frame_file(out, "chain", frame, "vtu"))
        assert [cell for block in mesh.cells for cell in block.data.tolist()] == [[0], [1], [2], *edges]
        assert_array_equal(mesh.point_data["orientation"], np.arange(12).reshape(3, 4))
        grid = vtk_read(vtkXMLUnstructuredGridReader(), frame_file(out, "chain", frame, "vtu"))
        lines = (grid.GetCell(cell) for cell in range(3, grid.GetNumberOfCells()))
        assert [[line.GetPointId(0), line.GetPointId(1)] for line in lines] == edges
        assert_array_equal(vtk_ply(out, "chain", frame)["position"][:, 0], [0, 1, 2])
        stated = stage.GetAttributeAtPath("/World/chain/chain_points.pliant:edges").Get(frame)
        assert np.reshape(stated, (-1, 2)).tolist() == edges
    ply = Path(frame_file(out, "chain", 0, "ply")).read_bytes()
    assert b"orientation_w\nelement edge 2\nproperty int vertex1\nproperty int vertex2\nend_header\n" in ply
    assert_array_equal(np.frombuffer(ply[-16:], "<i4"), [0, 1, 1, 2])


def test_crack_faces_are_a_primvar_and_a_subset(samples):
    stage = open_stage(samples / "linked/stage.usda")
    mesh = UsdGeom.Mesh.Get(stage, "/World/chain/chain_surface")
    tags = UsdGeom.PrimvarsAPI(mesh).GetPrimvar("crack")
    (subset,) = UsdGeom.Subset.GetGeomSubsets(mesh, "face", "materialBind")
    assert tags.GetInterpolation() == "uniform"
    assert [list(tags.Get(frame)) for frame in range(3)] == [[0, 0], [0, 1], [0, 0]]
    assert [list(subset.GetIndicesAttr().Get(frame)) for frame in range(3)] == [[], [1], []]


def vtk_triangles(data):
    cells = (data.GetCell(cell).GetPointIds() for cell in range(data.GetNumberOfCells()))
    return [[ids.GetId(k) for k in range(3)] for ids in cells if ids.GetNumberOfIds() == 3]


@pytest.mark.parametrize(("frame", "faces"), [(0, [[0, 1, 3], [0, 3, 2]]), (1, [[0, 2, 1]]), (2, [])])
def test_faces_open_in_every_reader(samples, frame, faces):
    out = samples / "forms"
    ids = [[0, 1, 2, 3], [0, 2, 3], []][frame]
    for extension, reader in (("vtu", vtkXMLUnstructuredGridReader), ("ply", vtkPLYReader)):
        file = frame_file(out, "sheet", frame, extension)
        mesh = meshio.read(file)
        assert [cell for block in mesh.cells for cell in block.data.tolist()] == faces
        assert mesh.point_data["id"].tolist() == ids
        assert vtk_triangles(vtk_read(reader(), file)) == faces
    stage = open_stage(out / "stage.usda")
    mesh = UsdGeom.Mesh.Get(stage, "/World/sheet/sheet_mesh")
    assert list(mesh.GetFaceVertexCountsAttr().Get(frame)) == [3] * len(faces)
    assert np.reshape(mesh.GetFaceVertexIndicesAttr().Get(frame), (-1, 3)).tolist() == faces
    assert list(UsdGeom.PrimvarsAPI(mesh).GetPrimvar("id").Get(frame)) == ids
    assert (mesh.GetDoubleSidedAttr().Get(), mesh.GetSubdivisionSchemeAttr().Get()) == (True, "none")


def test_a_solid_keeps_its_inner_points_and_faces_outward(samples):
    out = samples / "forms"
    stage = open_stage(out / "stage.usda")
    mesh = UsdGeom.Mesh.Get(stage, "/World/solid/solid_mesh")
    assert not mesh.GetDoubleSidedAttr().Get()
    found = [(mesh.GetPointsAttr().Get(0), np.reshape(mesh.GetFaceVertexIndicesAttr().Get(0), (-1, 3)))]
    for extension in ("vtu", "ply"):
        read = meshio.read(frame_file(out, "solid", 0, extension))
        found.append((read.points, read.cells_dict["triangle"]))
    for points, faces in found:
        assert len(points) == 9
        assert np.linalg.det(np.array(points)[faces]).sum() / 6 == pytest.approx(8)


def test_strands_are_curves_and_lines(samples):
    out = samples / "forms"
    stage = open_stage(out / "stage.usda")
    curves = UsdGeom.BasisCurves.Get(stage, "/World/hair/hair_curves")
    primvars = UsdGeom.PrimvarsAPI(curves)
    assert (curves.GetTypeAttr().Get(), curves.GetWidthsInterpolation()) == ("linear", "vertex")
    whole = meshio.read(frame_file(out, "hair", 0, "vtu"))
    assert whole.cells_dict["line"].tolist() == [[0, 1], [1, 2], [3, 4], [3, 6], [4, 5], [5, 6]]
    for frame, strands in enumerate([[[0, 1, 2], [3, 4, 5, 6, 3]], [[0, 0], [2, 2], [3, 6, 5]], []]):
        ids = list(itertools.chain(*strands))
        assert list(curves.GetCurveVertexCountsAttr().Get(frame)) == [len(strand) for strand in strands]
        assert list(primvars.GetPrimvar("id").Get(frame)) == ids
        assert list(primvars.GetPrimvar("heat").Get(frame)) == whole.points[ids, 0].tolist()
        assert [list(point) for point in curves.GetPointsAttr().Get(frame)] == whole.points[ids].tolist()
        assert [velocity[0] for velocity in curves.GetVelocitiesAttr().Get(frame)] == ids
        assert list(curves.GetWidthsAttr().Get(frame)) == [0.25] * len(ids)
    assert curves.GetExtentAttr().Get(0) == UsdGeom.Boundable.ComputeExtentFromPlugins(curves, 0)


def test_surfaces_of_faces_and_strands_join_the_stage(samples, tmp_path):
    out = shutil.copytree(samples / "forms", tmp_path / "out")
    pliant("surface", out, "--format", "usd")
    stage = open_stage(out / "stage.usda")
    for body, vertices in {"solid": 8, "sheet": 4, "hair": 7 * 8}.items():
        own, surface = map(UsdGeom.PointBased, stage.GetPrimAtPath(f"/World/{body}").GetChildren())
        assert (own.ComputeVisibility(0), surface.ComputeVisibility(0)) == ("invisible", "inherited")
        assert [len(surface.GetPointsAttr().Get(frame)) for frame in (0, 2)] == [vertices, 0]
        assert surface.GetDoubleSidedAttr().Get() == (body == "sheet")
        assert not UsdGeom.PrimvarsAPI(surface).HasPrimvar("crack")


def test_a_run_of_faces_and_strands_gets_pictures_and_a_report(samples, tmp_path):
    out = shutil.copytree(samples / "forms", tmp_path / "out")
    pliant("render", out, "--width", 64, "--height", 48, "--color", "heat", "--no-movie")
    assert len(list(out.glob("preview/*.png"))) == 3
    assert '"solver":"cloth"' in (out / "report.html").read_text()


def test_usd_can_edit_a_frame_in_place(samples, tmp_path):
    copy = tmp_path / "copy.usd"
    copy.write_bytes((samples / "all/surface_0002.usd").read_bytes())
    layer = Sdf.Layer.FindOrOpen(str(copy))
    layer.documentation = "edited"
    expected = layer.ExportToString()
    layer.Save()
    assert Sdf.Layer.OpenAsAnonymous(str(copy)).ExportToString() == expected


def test_render_draws_usd_frames_as_it_draws_ply(tmp_path):
    pictures = []
    for name in ("usd", "ply"):
        run(tmp_path, FLIGHT, "--set", f"output.formats=[{name}]", "--overwrite")
        assert (name == "usd") == bool(list(tmp_path.glob("out/*/*.usd")))
        pliant("render", tmp_path / "out", "--width", 64, "--height", 48, "--first", 2, "--last", 2)
        pictures.append((tmp_path / "out/preview/frame_0002.png").read_bytes())
    assert pictures[0] == pictures[1]


def test_odd_names_stay_text(tmp_path):
    names = [
        *["<b>&amp;", "say \"a\", 'b'", '"""', "a@b", "a@@", "####", "50%20{}", "a[0]", "a.usdz[b]", "1st"],
        *["a b", "a_b", "a-b", "a_b_2", " a ", "żółć", "水", "火", "file:x", "`${A}`", "<UDIM>", "def", "~"],
    ]
    run(tmp_path, SETTINGS + "".join(cube(name, z) for z, name in enumerate(names)), "--frames", 2)
    out = tmp_path / "out"
    assert {entry.name for entry in tmp_path.iterdir()} == {"scene.toml", "out"}
    with open(out / "stats.csv", newline="", encoding="utf-8") as table:
        assert [row["body"] for row in csv.DictReader(table)] == names * 3

    stage = open_stage(out / "stage.usda")
    bodies = stage.GetDefaultPrim().GetChildren()
    assert [body.GetMetadata("displayName") for body in bodies] == names
    assert [body.GetName() for body in bodies[9:14]] == ["_1st", "a_b_4", "a_b", "a_b_5", "a_b_2"]
    for z, (name, body) in enumerate(zip(names, bodies, strict=True)):
        indexed = indexed_files(out, name)[1][1]
        assert Path(indexed).parent == out / name
        for points in (meshio.read(indexed).points, usd_arrays(body.GetChildren()[0], 2)["position"]):
            assert_allclose(points.mean(axis=0), [0.05, 0.05, z + 0.05] + VELOCITY * 2 / FPS, atol=1e-4)


@pytest.mark.parametrize("name", ["=1+1", "@sum", "../up", "..", "a\\b", "a\nb"])
def test_unsafe_names_are_refused(tmp_path, name):
    assert "name" in run(tmp_path, SETTINGS + cube(name), status=2).stderr
    assert [entry.name for entry in tmp_path.iterdir()] == ["scene.toml"]


@pytest.mark.parametrize("name", ["stage.usda", "Stage.USDA", "a@@@b", "a:SDF_FORMAT_ARGS:b", "a\u0085b"])
def test_names_that_only_usd_cannot_hold(tmp_path, name):
    assert "USD" in run(tmp_path, SETTINGS + cube(name), status=2).stderr
    assert not (tmp_path / "out").exists()
    run(tmp_path, SETTINGS + cube(name), "--set", "output.formats=[vtu]", "--frames", 0)
    assert len(meshio_vtu(tmp_path / "out", name, 0)["position"]) == 64
