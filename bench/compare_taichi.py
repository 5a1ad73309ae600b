"""Times Pliant's cpu back end against Taichi on the standard scenes, and exits 1 if a target is missed.

Pliant runs a scene until its material has mixed, and both go on from that state through one window of equal
steps. They take turns, so that a busy machine slows both. In each round Pliant runs the whole window, as its
binning comes only now and then. Taichi's steps are all alike and far slower, so it runs the next part of
the window. It does so twice: with its particles in the cell order of time 0, and sorted by cell anew, which
is not timed. The faster counts. No time is given unless both end where Pliant does.
"""

import argparse
import math
import statistics
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from particle_state import Particles
from pliant_window import PliantWindow, Timing, Window
from taichi_mpm import Problem, TaichiMpm, before_last_deformation

SCENES = Path(__file__).parent / "scenes"
# Nearly all of the difference comes from walls: Pliant lets material close its gap to one first.
MOST_DIFFERENCE = 0.1
BLOCK_CELLS = 4


@dataclass(frozen=True)
class Case:
    scene: str
    start_time: float
    time_step: float
    steps: int
    least_speedup: float


CASES = [
    Case("dense_block", start_time=0, time_step=1e-4, steps=30, least_speedup=10),
    Case("dense_block", start_time=0.03, time_step=1e-4, steps=30, least_speedup=10),
    Case("thin_splash", start_time=0.06, time_step=8e-5, steps=50, least_speedup=8),
    Case("mixed_materials", start_time=0.1, time_step=1e-4, steps=50, least_speedup=8),
]


def window_of(case: Case, coarsening: float) -> Window:
    scene = SCENES / f"{case.scene}.toml"
    cell_size = coarsening * tomllib.loads(scene.read_text())["simulation"]["cell_size"]
    step = coarsening * case.time_step
    return Window(scene, cell_size, step, case.steps, round(case.start_time / (case.steps * step)))


def problem_of(window: Window) -> Problem:
    scene = tomllib.loads(window.scene.read_text())
    if "domain" in scene:
        walls = [scene["domain"]["min"], scene["domain"]["max"]]
    else:
        (floor,) = scene["colliders"]
        walls = [[-math.inf, floor["shape"]["point"][1], -math.inf], 3 * [math.inf]]
    return Problem(
        cell_size=window.cell_size,
        time_step=window.time_step,
        gravity=scene["simulation"].get("gravity", [0, -9.81, 0]),
        materials=[scene["materials"][body["material"]] for body in scene["bodies"]],
        walls=np.array(walls, np.float32),
    )


def describe_blocks(particles: Particles, cell_size: float) -> str:
    corners = np.floor(particles.position / (BLOCK_CELLS * cell_size)).astype(np.int64)
    corners -= corners.min(axis=0)
    blocks = np.ravel_multi_index(tuple(corners.T), tuple(corners.max(axis=0) + 1))
    counts = np.array([np.bincount(blocks, particles.body == body) for body in np.unique(particles.body)])
    shared = counts[:, np.count_nonzero(counts, axis=0) > 1].sum() / len(particles)
    mean = len(particles) / np.count_nonzero(counts.sum(axis=0))
    return f"{mean:.0f} to a block of {BLOCK_CELLS}³ cells, {shared:.0%} in blocks that bodies share"


def difference(start: Particles, ours: Particles, theirs: Particles) -> float:
    """The mean difference in final velocity over the mean change of velocity, in the body where it is most.

    Against the velocity itself, a program with no forces at all would pass so short a window.
    """
    error = np.linalg.norm(theirs.velocity - ours.velocity, axis=1)
    change = np.linalg.norm(ours.velocity - start.velocity, axis=1)
    return float((np.bincount(start.body, error) / np.bincount(start.body, change)).max())


class TaichiRun:
    """One pass through the window, a part at a time."""

    def __init__(self, taichi: TaichiMpm, start: Particles, at_time_zero: Particles | None) -> None:
        """Keeps the cell order of the particles `at_time_zero`, or without them sorts before each part."""
        self.taichi, self.particles = taichi, start
        self.order = at_time_zero.cell_order(taichi.problem.cell_size) if at_time_zero else None
        self.step_seconds: list[float] = []

    def advance(self, steps: int) -> None:
        order = self.particles.cell_order(self.taichi.problem.cell_size) if self.order is None else self.order
        self.taichi.load(self.particles.take(order))
        began = time.perf_counter()
        self.taichi.run(steps)
        self.step_seconds.append((time.perf_counter() - began) / steps)
        self.particles = self.taichi.state().take(np.argsort(order))


def print_speed(label: str, step_seconds: list[float], count: int) -> float:
    """Returns the median."""
    rates = [count / seconds / 1e6 for seconds in step_seconds]
    median = statistics.median(rates)
    print(f"  {label:26}{median:6.2f} M particle-steps/s; rounds:", *(f"{rate:.2f}" for rate in rates))
    return median


def print_stages(timings: list[Timing]) -> None:
    shares = {
        name: statistics.median(t.stages[name] / t.seconds for t in timings) for name in timings[0].stages
    }
    largest_first = sorted(shares.items(), key=lambda item: -item[1])
    print(
        "  Pliant's time:", ", ".join(f"{name} {share:.1%}" for name, share in largest_first if share > 5e-4)
    )


def compare(case: Case, arguments: argparse.Namespace, folder: Path) -> bool:
    window = window_of(case, arguments.coarsen)
    print(
        f"{case.scene}, {window.steps} steps of {window.time_step:g} s from {window.start_time:g} s",
        flush=True,
    )
    options = ["--threads", str(arguments.threads)]
    if arguments.instruction_set:
        options += ["--instruction-set", arguments.instruction_set]
    name = f"{case.scene}_{window.cell_size:g}_{window.earlier_frames}"
    pliant = PliantWindow(arguments.pliant, options, window, folder / name)
    start, (_, end) = pliant.at_start(), pliant.play()
    print(f"  {len(start):,} particles, {describe_blocks(start, window.cell_size)}")

    places = np.concatenate([start.position, end.position])
    handed_over = before_last_deformation(start, window.time_step)
    reach = np.array([places.min(axis=0), places.max(axis=0)])
    taichi = TaichiMpm(problem_of(window), handed_over, reach, arguments.threads, folder / "taichi")
    print("  Taichi's grid:", " x ".join(map(str, taichi.shape)))
    runs = {"Taichi, freshly sorted": TaichiRun(taichi, handed_over, None)}
    if window.earlier_frames > 0:
        runs["Taichi, order of time 0"] = TaichiRun(taichi, handed_over, pliant.at_time_zero())

    timings = []
    for part in np.array_split(range(window.steps), min(arguments.rounds, window.steps)):
        timings.append(pliant.play()[0])
        for run in runs.values():
            run.advance(len(part))

    worst = np.max([difference(start, end, run.particles) for run in runs.values()])
    print(f"  final velocities differ by {worst:.2%} of their change (at most {MOST_DIFFERENCE:.0%})")
    if not worst <= MOST_DIFFERENCE:
        print("  the two do not give the same motion, so their times would mean nothing")
        return False
    theirs = max(print_speed(label, run.step_seconds, len(start)) for label, run in runs.items())
    ours = print_speed("Pliant", [timing.seconds / window.steps for timing in timings], len(start))
    print_stages(timings)
    print(f"  speed-up: {ours / theirs:.1f} (target: at least {case.least_speedup})", flush=True)
    return ours / theirs >= case.least_speedup


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("--scene", choices=sorted({case.scene for case in CASES}), help="only this one")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--instruction-set", help="Pliant's; Taichi always uses the best")
    parser.add_argument("--coarsen", type=float, default=1, help="multiplies the cell size and the step")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keeps the warm-ups here, and reuses them"
    )
    arguments = parser.parse_args()
    if min(arguments.rounds, arguments.threads, arguments.coarsen) <= 0:
        parser.error("--rounds, --threads and --coarsen must be over 0")
    with tempfile.TemporaryDirectory() as scratch:
        cases = [case for case in CASES if arguments.scene in (None, case.scene)]
        met = [compare(case, arguments, arguments.keep or Path(scratch)) for case in cases]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
