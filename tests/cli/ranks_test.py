"""`mpirun -n K pliant run` must give the bits of one rank, which other tests hold to the reference."""

import csv
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

PLIANT, MPIEXEC = os.environ["PLIANT"], os.environ["MPIEXEC"]
# For Open MPI: four ranks on two cores, also as root, which talk through shared memory alone.
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}

# All that crosses a border between ranks: tiles of two materials in two layers, gaps, pins, unspent friction,
# poured points and removed ones. The bar slides through several blocks, and the stream tips the balance.
BUSY = """
format = 1
simulation = { frames = 4, fps = 25, cell_size = 0.02 }
domain = { min = [-0.3, -0.1, -0.3], max = [0.3, 0.5, 0.06], boundary = "delete" }
materials.soft = { preset = "clay", youngs_modulus = 1e4, yield_stress = 500 }
materials.wet = { preset = "water", bulk_modulus = 1e4 }
output = { formats = ["ply", "vtu"], attributes = ["plastic_strain", "stress", "rest_position"] }

[[bodies]]
name = "bar"
material = "soft"
shape = { type = "box", min = [-0.15, 0, -0.03], max = [0.15, 0.04, 0.03] }
velocity = [2, -0.5, 0]
angular_velocity = [0, 5, 0]

[[bodies]]
name = "post"
material = "soft"
shape = { type = "box", min = [0.17, 0, -0.1], max = [0.21, 0.05, 0.02] }

[[bodies]]
name = "stream"
material = "wet"
shape = { type = "sphere", center = [0.05, 0.14, 0], radius = 0.025 }
velocity = [-1, -1.5, 0]
emit = { until = 0.1 }

[[colliders]]
name = "floor"
shape = { type = "plane", point = [0, 0, 0], normal = [0, 1, 0] }
friction = 0.4

[[colliders]]
name = "blade"
shape = { type = "box", min = [-0.04, 0.07, -0.1], max = [0.03, 0.075, 0.1] }
friction = 0.2

[[grips]]
name = "hand"
body = "post"
shape = { type = "box", min = [0.1, 0.03, -0.2], max = [0.3, 0.1, 0.2] }
motion = { velocity = [-0.5, 0, 0.5] }
release = 0.1
"""

# It begins with no points, and ends with none.
DRIP = """
format = 1
simulation = { frames = 3, fps = 10, cell_size = 0.02 }
domain = { min = [-0.3, -0.1, -0.3], max = [0.3, 0.5, 0.3], boundary = "delete" }

[[bodies]]
name = "drip"
material = "jelly"
shape = { type = "sphere", center = [0, 0.1, 0], radius = 0.012 }
velocity = [0, -1, 0]
emit = { start = 0.02, until = 0.06 }
"""

# It is sampled in several tiles, partly inside the floor, and keeps a shape at rest for cracks.
BRITTLE = """
format = 1
simulation = { frames = 2, fps = 200, cell_size = 0.01 }
materials.brittle = { preset = "jelly", fracture_strain = 0.05 }
output = { attributes = ["volume"] }
colliders = [{ name = "floor", shape = { type = "plane", point = [0, 0, 0], normal = [0, 1, 0] } }]

[[bodies]]
name = "ball"
material = "brittle"
shape = { type = "sphere", center = [0, 0.06, 0], radius = 0.07 }
velocity = [0, -3, 0]
angular_velocity = [1, 2, 3]
"""


def command(ranks, scene, folder, *options):
    launcher = [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
    backend = [] if "--backend" in options else ["--backend", "cpu"]
    return [*launcher, PLIANT, "run", str(scene), "-o", str(folder), "--threads", "1", *backend, *options]


def run(*arguments, status=0):
    done = subprocess.run(command(*arguments), env=ENVIRONMENT, capture_output=True, text=True, timeout=240)
    assert done.returncode == status, done.stderr
    return done.stderr


def scene_file(folder, text):
    (folder / "scene.toml").write_text(text)
    return folder / "scene.toml"


def results(folder):
    """All but the files that hold timings."""
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != "run.json"]
    return {str(f.relative_to(folder)): f.read_bytes() for f in files if f.parent.name != "checkpoints"}


def differing(folder, expected):
    found = results(folder)
    return sorted(name for name in found.keys() | expected.keys() if found.get(name) != expected.get(name))


def record(folder):
    return json.loads((folder / "run.json").read_text())


def ids_in(frame):
    header, data = frame.read_bytes().split(b"end_header\n", 1)
    return np.frombuffer(data, "<i4").reshape(-1, header.count(b"property "))[:, 6]


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("busy")
    scene = scene_file(folder, BUSY)
    run(1, scene, folder / "alone")
    return scene, results(folder / "alone")


@pytest.mark.parametrize("ranks", [2, 4])
def test_ranks_give_the_bits_of_one(busy, tmp_path, ranks):
    scene, expected = busy
    said = run(ranks, scene, tmp_path)
    assert differing(tmp_path, expected) == []
    assert said.count("Wrote frames") == 1
    assert record(tmp_path)["ranks"] == ranks
    assert record(tmp_path)["particle_steps"] == record(scene.parent / "alone")["particle_steps"]

    rows = list(csv.DictReader((tmp_path / "stats.csv").open()))
    counts = {(row["body"], int(row["frame"])): int(row["points"]) for row in rows}
    assert counts["stream", 0] == 0 < counts["stream", 2]
    assert counts["bar", 4] < counts["bar", 0]
    for (body, frame), count in counts.items():
        ids = ids_in(tmp_path / body / f"frame_{frame:04}.ply")
        assert len(ids) == count and np.all(np.diff(ids) > 0)
    assert np.array_equal(ids_in(tmp_path / "post" / "frame_0001.ply"), np.arange(counts["post", 0]))


def test_emulated_ranks_give_the_bits_of_one(busy, tmp_path):
    options = ["--backend", "cuda-emulated", "--frames", "1"]
    run(1, busy[0], tmp_path / "1", *options)
    for ranks in (2, 4):
        run(ranks, busy[0], tmp_path / str(ranks), *options, "--schedule", str(ranks))
        assert differing(tmp_path / str(ranks), results(tmp_path / "1")) == []


@pytest.mark.parametrize(("text", "backend"), [(DRIP, "cpu"), (DRIP, "cuda-emulated"), (BRITTLE, "cpu")])
def test_shares_of_every_size(tmp_path, text, backend):
    scene = scene_file(tmp_path, text)
    alone = run(1, scene, tmp_path / "1", "--backend", backend, "--quiet")
    assert run(3, scene, tmp_path / "3", "--backend", backend, "--quiet") == alone != ""
    assert differing(tmp_path / "3", results(tmp_path / "1")) == []


def test_a_checkpoint_resumes_on_any_number_of_ranks(busy, tmp_path):
    scene, expected = busy
    for frames, ranks in enumerate([2, 3, 1, 4], start=1):
        said = run(ranks, scene, tmp_path, "--resume", "--frames", str(frames))
        assert frames == 1 or f"Resuming after frame {frames - 1}" in said
    assert differing(tmp_path, expected) == []


def test_ranks_resume_from_the_reference(busy, tmp_path):
    for ranks in (1, 2):
        run(1, busy[0], tmp_path / str(ranks), "--backend", "reference", "--frames", "1")
        run(ranks, busy[0], tmp_path / str(ranks), "--resume", "--frames", "2")
    assert differing(tmp_path / "2", results(tmp_path / "1")) == []


def rank_of(job, rank):
    children = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
    own = [f"{name}={rank}".encode() for name in ("OMPI_COMM_WORLD_RANK", "PMI_RANK")]
    return next(
        int(pid) for pid in children if set(own) & set(Path(f"/proc/{pid}/environ").read_bytes().split(b"\0"))
    )


@pytest.mark.parametrize(("rank", "how"), [(1, signal.SIGKILL), (0, signal.SIGKILL), (0, signal.SIGINT)])
def test_a_stopped_rank_ends_the_job_and_it_resumes(busy, tmp_path, rank, how):
    scene, expected = busy
    # So often a checkpoint that the last one falls within a frame,and the run is too slow to finish first.
    arguments = command(2, scene, tmp_path, "--checkpoint-minutes", "1e-6")
    job = subprocess.Popen(arguments, env=ENVIRONMENT, stderr=subprocess.DEVNULL)
    try:
        while job.poll() is None and not (tmp_path / "bar" / "frame_0001.ply").exists():
            time.sleep(0.002)
        ranks = [rank_of(job, each) for each in (0, 1)]
        os.kill(ranks[rank], how)
        assert job.wait(timeout=60) == 128 + how
    finally:
        job.kill()
    assert record(tmp_path)["status"] == ("interrupted" if how == signal.SIGINT else "running")
    assert "Resuming after frame" in run(3, scene, tmp_path, "--resume")
    assert differing(tmp_path, expected) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            ["--set", "bodies.ball.solver='fem'"],
            "scene.toml:8: body 'ball' has solver = 'fem', and MPI ranks",
        ),
        (["--set", "bodies.ball.solver='lagrangian'"], "has solver = 'lagrangian'"),
        (["--set", "simulation.integrator='implicit'"], "has implicit steps"),
        (["--backend", "reference"], "the reference back end is serial"),
        (["--set", "simulation.cel_size=1"], "cel_size"),
    ],
)
def test_a_refusal_is_said_once(tmp_path, options, message):
    text = BRITTLE.replace(", fracture_strain = 0.05", "").replace('["volume"]', "[]")
    said = run(2, scene_file(tmp_path, text), tmp_path / "out", *options, status=2)
    assert said.count("error: ") == 1 and message in said
    assert not (tmp_path / "out" / "run.json").exists()


def test_ranks_must_have_the_same_scene(tmp_path):
    own = command(1, scene_file(tmp_path, DRIP), tmp_path / "out")
    both = [MPIEXEC, "-n", "1", *own, ":", "-n", "1", *own, "--set", "simulation.cfl=0.3"]
    done = subprocess.run(both, env=ENVIRONMENT, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and "rank 1 has another scene than rank 0" in done.stderr


def test_a_divergence_is_recorded(tmp_path):
    # Points too far apart to steady each other, with one long step to a frame.
    scene = scene_file(
        tmp_path,
        """
        simulation = { frames = 500, fps = 7000, cell_size = 0.02, cfl = 1 }
        materials.goo = { density = 1000, youngs_modulus = 1e6, poisson_ratio = 0.49 }
        output = { formats = [] }
        colliders = [{ shape = { type = "plane", point = [0, 0, 0], normal = [0, 1, 0] } }]
        [[bodies]]
        name = "ball"
        material = "goo"
        shape = { type = "sphere", center = [0, 0.06, 0], radius = 0.06 }
        velocity = [0, -1, 0]
        spacing = 0.04
        """,
    )
    alone = run(1, scene, tmp_path / "1", "--quiet", status=3)
    said = run(2, scene, tmp_path / "2", "--quiet", status=3)
    assert "body 'ball' diverged" in alone and said.count(alone) == 1
    assert record(tmp_path / "2")["status"] == "failed"
