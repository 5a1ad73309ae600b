"""Measures how the cpu back end scales with threads, particles, distance and MPI ranks.

The two sides of each comparison take turns, so that a busy machine slows both, and the median of their ratios
counts. Exits 1 if a target is missed.
"""

import argparse
import filecmp
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

SCENES = Path(__file__).parent / "scenes"
NO_FRAMES = "output.formats=[]"
# 272 points along each side, and 40 steps with a binning, as in the block of a million.
TWENTY_MILLION = ("simulation.cell_size=0.003676", "simulation.time_step=3.676e-5", "simulation.fps=680")
ONE_MILLION = ("simulation.fps=250",)
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@dataclass(frozen=True)
class Run:
    folder: Path
    points: int
    rate: float  # particle-steps a second
    peaks: list[int]  # bytes, for each rank from the largest down


@dataclass(frozen=True)
class Bench:
    pliant: str
    folder: Path
    rounds: int

    def run(
        self, scene: str, changes: Sequence[str], threads: int = 2, ranks: int = 1, name: str = "a"
    ) -> Run:
        out, peaks = self.folder / name, self.folder / f"{name}.peaks"
        peaks.write_text("")
        command = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        command += [
            "time",
            "-f",
            "%M",
            "-a",
            "-o",
            str(peaks),
            self.pliant,
            "run",
            *arguments_of(scene, changes),
        ]
        command += ["-o", str(out), "--overwrite", "--quiet", "--threads", str(threads)]
        subprocess.run(command, check=True, env=os.environ | AS_ROOT)
        record = json.loads((out / "run.json").read_text())
        return Run(
            out,
            record["particle_steps"] // record["steps"],
            record["particle_steps"] / record["simulate_seconds"],
            sorted((1024 * int(peak) for peak in peaks.read_text().split()), reverse=True),
        )

    def compare(
        self, label: str, first: Callable[[], Run], second: Callable[[], Run]
    ) -> tuple[float, Run, Run]:
        """The rate of the second over that of the first, and their last runs."""
        pairs = [(first(), second()) for _ in range(self.rounds)]
        ratio = statistics.median(b.rate / a.rate for a, b in pairs)
        rates = ", ".join(f"{b.rate / 1e6:.1f} / {a.rate / 1e6:.1f}" for a, b in pairs)
        print(f"{label}: {ratio:.2f}, from {rates} M particle-steps/s", flush=True)
        return ratio, *pairs[-1]


def arguments_of(scene: str, changes: Sequence[str]) -> list[str]:
    settings = [word for change in changes for word in ("--set", change)]
    return [str(SCENES / f"{scene}.toml"), "--backend", "cpu", *settings]


def threads(bench: Bench) -> dict[str, bool]:
    dense = partial(bench.run, "dense_block", [*ONE_MILLION, NO_FRAMES])

    def side_by_side() -> Run:
        with ThreadPoolExecutor() as pool:
            a, b = pool.map(lambda name: dense(threads=1, name=name), "ab")
        return Run(a.folder, a.points, a.rate + b.rate, a.peaks)

    ratio, _, _ = bench.compare("two threads over one", partial(dense, threads=1), dense)
    bench.compare(
        "what the machine allows: two runs at once over one", partial(dense, threads=1), side_by_side
    )
    return {"two threads give 1.8 times one": ratio >= 1.8}


def size(bench: Bench) -> dict[str, bool]:
    ratio, _, large = bench.compare(
        "20 million particles over 1 million",
        partial(bench.run, "dense_block", ONE_MILLION),
        partial(bench.run, "dense_block", TWENTY_MILLION),
    )
    each = large.peaks[0] / large.points
    start = time.perf_counter()
    subprocess.run(
        [bench.pliant, "check", *arguments_of("dense_block", TWENTY_MILLION)], check=True, capture_output=True
    )
    sampling = time.perf_counter() - start
    print(f"{large.points} particles: {each:.0f} bytes each at the peak, and sampled in {sampling:.1f} s")
    return {
        "the rate at 20 million is within 20%": abs(ratio - 1) <= 0.2,
        "160 bytes a particle": each <= 160,
        "sampling takes under 20 s": sampling < 20,
    }


def distance(bench: Bench) -> dict[str, bool]:
    ratio, near, far = bench.compare(
        "two balls 1 km apart along each axis, over side by side",
        partial(bench.run, "two_balls", [NO_FRAMES]),
        partial(bench.run, "two_balls", [NO_FRAMES, "bodies.far.translate=[1000,1000,1000]"]),
    )
    print(f"their peak memory: {far.peaks[0] / 1e6:.1f} MB over {near.peaks[0] / 1e6:.1f} MB")
    return {"distance costs nothing": ratio >= 0.9 and far.peaks[0] <= 1.1 * near.peaks[0]}


def ranks(bench: Bench) -> dict[str, bool]:
    met = {}
    for scene, changes in {
        "dense_block": [],
        "thin_splash": ["simulation.cell_size=0.007"],
        "mixed_materials": ["simulation.fps=40"],
    }.items():
        run = partial(bench.run, scene, [*changes, NO_FRAMES])
        label = f"{scene}, two ranks of one thread over one of two"
        ratio, _, _ = bench.compare(label, run, partial(run, threads=1, ranks=2))
        met[f"two ranks reach 80% on {scene}"] = ratio >= 0.8

    # Frames this large are gathered and written in pieces.
    large = partial(bench.run, "dense_block", ["simulation.cell_size=0.005", "simulation.fps=5000"])
    alone, shared = large(), large(threads=1, ranks=2, name="b")
    peaks = " and ".join(f"{peak / alone.points:.0f}" for peak in shared.peaks)
    print(f"{alone.points} particles, bytes each: {peaks} on two ranks")
    print(f"and {alone.peaks[0] / alone.points:.0f} on one")
    frame = Path("block", "frame_0001.ply")
    return met | {
        "ranks change no bit": filecmp.cmp(alone.folder / frame, shared.folder / frame, shallow=False)
    }


def main() -> int:
    parts = {part.__name__: part for part in (threads, size, distance, ranks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    met: dict[str, bool] = {}
    with tempfile.TemporaryDirectory() as folder:
        for name in [arguments.only] if arguments.only else parts:
            met |= parts[name](Bench(arguments.pliant, Path(folder), arguments.rounds))
    for target, holds in met.items():
        print(f"{'met' if holds else 'MISSED'}: {target}")
    return 0 if all(met.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
