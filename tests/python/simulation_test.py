"""Stepping from Python: the same bits as the command line, with threads and signals."""

import ast
import csv
import os
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import meshio
import numpy as np
import pytest

import pliant

ROOT = Path(__file__).parents[2]
SCENE = """
simulation = { cell_size = 0.02, fps = 100, frames = 2 }
output = { formats = ["vtu", "ply"], attributes = ["stress", "mass"] }
colliders = [{ name = "floor", shape = { type = "plane", normal = [0, 1, 0] }, friction = 0.3 }]

[[bodies]]
name = "lump"
material = "jelly"
shape = { type = "box", min = [0, 0.002, 0], max = [0.06, 0.06, 0.08] }
velocity = [0.5, -1, 0]
"""
# One frame that no test waits for.
ENDLESS = ["simulation.fps=1e-4"]


def start(overrides=()):
    return pliant.Simulation(pliant.Scene.parse(SCENE, overrides=overrides), backend="cpu")


def same_bits(a, b):
    return a.dtype == b.dtype and a.shape == b.shape and a.tobytes() == b.tobytes()


@pytest.mark.parametrize(
    ("solver", "backend"),
    [
        *(
            (name, "cpu")
            for name in ("mpm", "lagrangian", "embedding", "shape_matching", "elastons", "fem", "rigid")
        ),
        ("mpm", "reference"),
        ("mpm", "cuda-emulated"),
    ],
)
def test_frames_are_those_of_the_command_line(solver, backend, tmp_path):
    file, out = tmp_path / "scene.toml", tmp_path / "out"
    file.write_text(SCENE.replace('"stress", ', "") if solver == "rigid" else SCENE)
    change = f"bodies.lump.solver={solver}"
    command = [os.environ["PLIANT"], "run", file, "-o", out, "--backend", backend, "--set", change, "--quiet"]
    subprocess.run(command, check=True)
    tables = [list(csv.DictReader((out / name).open())) for name in ("stats.csv", "forces.csv")]

    simulation = pliant.Simulation(pliant.Scene.load(file, [change]), backend=backend, threads=1)
    for frame in (1, 2):
        assert simulation.advance_frame()
        ours, theirs = simulation.points("lump"), meshio.read(out / f"lump/frame_{frame:04}.vtu")
        assert same_bits(ours.positions.astype(theirs.points.dtype), theirs.points)
        assert set(theirs.point_data) == {"id", "velocity", *ours.attributes}
        for name, values in {"id": ours.ids, "velocity": ours.velocities, **ours.attributes}.items():
            assert same_bits(values.reshape(theirs.point_data[name].shape), theirs.point_data[name]), name
        for kind, cells in (("line", ours.edges), ("triangle", ours.faces)):
            assert cells.tolist() == np.asarray(theirs.cells_dict.get(kind, [])).tolist()
        totals, force = (next(row for row in rows if row["frame"] == str(frame)) for rows in tables)
        assert simulation.statistics()["lump"].kinetic_energy == float(totals["kinetic_energy"])
        assert simulation.forces()["floor"].tolist() == [float(force[f"force_{axis}"]) for axis in "xyz"]
    assert (simulation.backend, simulation.frame, simulation.time) == (backend, 2, 0.02)


def test_arrays_have_their_shapes_and_outlive_the_simulation():
    simulation = start(["colliders=[]"])
    simulation.advance_frame()
    lump, effort = simulation.points(0), simulation.effort()
    simulation.advance_frame()
    del simulation
    count = len(lump.ids)
    assert lump.velocities == pytest.approx(np.tile([0.5, -1 - 9.81 * 0.01, 0], (count, 1)), abs=1e-4)
    assert lump.attributes["mass"].shape == (count,)
    assert lump.attributes["stress"].shape == (count, 3, 3)
    assert (lump.edges.shape, lump.faces.shape) == ((0, 2), (0, 3))
    assert effort.particle_steps == effort.steps * count > 0


def test_stepping_leaves_numpy_its_denormals():
    start().advance_frame()
    assert np.float32(1e-38) / np.float32(100) > 0


def expect_interrupt(call):
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    signal.signal(signal.SIGINT, usual)


def test_ctrl_c_stops_a_call_that_waits_for_its_turn():
    simulation, began, stop = start(ENDLESS), threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        stepping = pool.submit(simulation.advance_frame, lambda time, work: began.set() or not stop.is_set())
        began.wait()
        expect_interrupt(simulation.statistics)
        stop.set()
    assert not stepping.result()


@pytest.mark.parametrize(
    "work", ["s.advance_frame()", "s.advance_frame(lambda *_: time.sleep(0.001))", "s.time"]
)
def test_python_exits_cleanly_while_a_daemon_thread_works(work):
    program = f"""
import threading, time, pliant
s = pliant.Simulation(pliant.Scene.parse({SCENE!r}), backend="cpu")
def work():
    while True: {work}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_other_threads_run_while_it_steps_and_ctrl_c_stops_it():
    """The frame ends only by the signal, which only another Python thread can send."""
    simulation = start(ENDLESS)
    expect_interrupt(simulation.advance_frame)
    assert simulation.frame == 0
    assert simulation.statistics()["lump"].points > 0


def test_a_frame_that_is_stopped_goes_on_to_the_same_bits(tmp_path):
    slow = ["simulation.fps=4"]
    whole, broken = start(slow), start(slow)
    whole.advance_frame(lambda time, work: None)
    assert not broken.advance_frame(lambda time, work: time == 0)
    stopped_at = broken.time
    with pytest.raises(ZeroDivisionError):
        broken.advance_frame(lambda time, work: 1 / (time == stopped_at))
    assert 0 < stopped_at < broken.time < 0.25
    broken.save(tmp_path / "state")
    resumed = pliant.Simulation.restore(
        pliant.Scene.parse(SCENE, overrides=slow), tmp_path / "state", backend="cpu"
    )
    assert resumed.advance_frame()
    assert same_bits(resumed.points(0).positions, whole.points(0).positions)


def test_a_callback_cannot_use_the_simulation_that_calls_it():
    simulation = start()
    with pytest.raises(pliant.InputError, match="while it steps"):
        simulation.advance_frame(lambda time, work: simulation.advance_frame())
    assert simulation.advance_frame()


def test_threads_that_share_a_simulation_take_turns():
    shared, alone = start(), start()
    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(lambda _: shared.advance_frame() and len(shared.points(0).ids), range(6)))
    for _ in range(6):
        alone.advance_frame()
    assert same_bits(shared.points(0).positions, alone.points(0).positions)


def test_a_floor_that_is_lifted_carries_the_body():
    simulation = start(["bodies.lump.velocity=[0,0,0]", "simulation.drag=30", "simulation.fps=20"])
    for frame in range(1, 7):
        simulation.move_collider("floor", np.array([0, 0.01 * frame, 0]))
        simulation.advance_frame()
    lump = simulation.statistics()["lump"]
    assert lump.momentum[1] / lump.mass == pytest.approx(0.2, rel=0.05)
    assert simulation.forces()["floor"][1] == pytest.approx(-lump.mass * (9.81 + 30 * 0.2), rel=0.05)


def test_the_example_runs(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "examples/press.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    points, depth = map(int, re.findall(r"\d+", done.stdout))
    assert points == pytest.approx(2 * np.pi * 0.035 * 0.024 * 0.028 / 0.004**3, rel=0.05)
    assert 2 < depth < 40


def test_the_stub_lists_what_the_module_has():
    package = Path(pliant.__file__).parent
    assert (package / "py.typed").exists()
    stub = ast.parse((package / "_core.pyi").read_text())
    listed = {
        node.name: {method.name for method in node.body} - {"__init__"}
        for node in stub.body
        if isinstance(node, ast.ClassDef)
    }
    assert listed == {
        name: {method for method in vars(item) if not method.startswith("_")}
        for name, item in vars(pliant._core).items()
        if isinstance(item, type)
    }
