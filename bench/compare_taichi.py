"""Times Pliant's cpu back end against Taichi on the dense block, and measures Pliant's peak memory.

Both start from the same particles and must end in the same place before either is timed. They then take
turns, so that a busy machine slows both, and the medians are compared. Exits 1 if a target is missed.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from taichi_mpm import Points, Problem, TaichiMpm

SCENE = Path(__file__).parent / "scenes" / "dense_block.toml"
LEAST_SPEEDUP = 6
MOST_BYTES_PER_PARTICLE = 250
POSITION_TOLERANCE = 2e-3  # cells; Taichi's positions are floats counted from one corner
VELOCITY_TOLERANCE = 2e-3  # of the top speed


@dataclass(frozen=True)
class PliantRun:
    steps: int
    seconds: float
    peak_bytes: int


def read_problem() -> Problem:
    scene = tomllib.loads(SCENE.read_text())
    simulation, (material,) = scene["simulation"], scene["materials"].values()
    return Problem(
        cell_size=simulation["cell_size"],
        time_step=simulation["time_step"],
        gravity=simulation["gravity"][1],
        density=material["density"],
        youngs_modulus=material["youngs_modulus"],
        poisson_ratio=material["poisson_ratio"],
        yield_stress=material["yield_stress"],
    )


def read_frame(path: Path) -> tuple[Points, Points]:
    data = path.read_bytes().split(b"end_header\n", 1)[1]
    points = np.frombuffer(data, np.dtype([("x", "<f4", 3), ("v", "<f4", 3), ("id", "<i4")]))
    return points["x"].copy(), points["v"].copy()


def run_pliant(program: str, folder: Path, threads: int) -> PliantRun:
    # GNU time starts the program afresh; a direct child's peak would include this process's own.
    peak = folder / "peak.txt"
    command = ["time", "-f", "%M", "-o", str(peak), program, "run", str(SCENE), "-o", str(folder)]
    subprocess.run(
        [*command, "--backend", "cpu", "--threads", str(threads), "--overwrite", "--quiet"], check=True
    )
    record = json.loads((folder / "run.json").read_text())
    return PliantRun(record["steps"], record["simulate_seconds"], 1024 * int(peak.read_text()))


def time_taichi(taichi: TaichiMpm, steps: int) -> float:
    taichi.reset()
    start = time.perf_counter()
    taichi.run(steps)
    return time.perf_counter() - start


def moves_alike(taichi: TaichiMpm, frame: Path, cell_size: float) -> bool:
    positions, velocities = read_frame(frame)
    their_positions, their_velocities = taichi.state()
    position_error = np.abs(positions - their_positions).max() / cell_size
    velocity_error = np.abs(velocities - their_velocities).max() / np.abs(velocities).max()
    print(
        f"largest difference: {position_error:.1e} cells in position, {velocity_error:.1e} of the top speed"
    )
    return bool(position_error <= POSITION_TOLERANCE and velocity_error <= VELOCITY_TOLERANCE)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    problem = read_problem()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        steps = run_pliant(arguments.pliant, folder, arguments.threads).steps
        positions, velocities = read_frame(folder / "block" / "frame_0000.ply")
        taichi = TaichiMpm(problem, positions, velocities, arguments.threads)
        taichi.run(steps)
        if not moves_alike(taichi, folder / "block" / "frame_0001.ply", problem.cell_size):
            print("the two do not give the same motion, so their times would mean nothing")
            return 1
        rounds = [
            (run_pliant(arguments.pliant, folder, arguments.threads), time_taichi(taichi, steps))
            for _ in range(arguments.rounds)
        ]

    ours = statistics.median(run.seconds for run, _ in rounds)
    theirs = statistics.median(seconds for _, seconds in rounds)
    bytes_per_particle = max(run.peak_bytes for run, _ in rounds) / len(positions)
    print(f"{len(positions)} particles, {steps} steps, {arguments.threads} threads")
    for label, seconds in (("Taichi", theirs), ("Pliant", ours)):
        print(f"{label}: {seconds:.2f} s, {len(positions) * steps / seconds / 1e6:.2f} M particle-steps/s")
    print(f"speed-up: {theirs / ours:.1f} (target: at least {LEAST_SPEEDUP})")
    print(
        f"peak memory: {bytes_per_particle:.0f} bytes per particle (target: under {MOST_BYTES_PER_PARTICLE})"
    )
    return 0 if theirs / ours >= LEAST_SPEEDUP and bytes_per_particle < MOST_BYTES_PER_PARTICLE else 1


if __name__ == "__main__":
    sys.exit(main())
