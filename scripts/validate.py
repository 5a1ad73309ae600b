"""Runs scenes/validation/ at two resolutions, compares each run with its data, and plots them.

Exits 1 if a figure misses its limit at the finer resolution.
"""

import argparse
import csv
import math
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

Array = NDArray[np.float64]
SCENES = Path(__file__).parent.parent / "scenes" / "validation"
GRAVITY = 9.81
DAM_BREAK_SHIFT = 0.175  # in T, for the time that the gate takes to open


@dataclass(frozen=True)
class Run:
    folder: Path
    scene: dict[str, dict[str, float]]
    cell_size: float

    @property
    def spacing(self) -> float:
        return self.cell_size / 2

    @property
    def times(self) -> Array:
        return np.arange(self.scene["simulation"]["frames"] + 1) / self.scene["simulation"]["fps"]

    def frame(self, index: int) -> dict[str, Array]:
        header, data = sorted(self.folder.glob("*/frame_*.ply"))[index].read_bytes().split(b"end_header\n", 1)
        lines = [line.split() for line in header.decode().splitlines() if line.startswith("property")]
        points = np.frombuffer(data, [(name, "<f4" if kind == "float" else "<i4") for _, kind, name in lines])
        return {name: points[name].astype(np.float64) for _, _, name in lines}


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    limit: float  # on the size of the value


@dataclass(frozen=True)
class Case:
    scene: str
    labels: tuple[str, str]
    credit: str
    data: Callable[[Path | None], Array]  # rows of x and y
    compare: Callable[[Run, Array], tuple[Array, list[Figure]]]  # Pliant's curve, and its errors


def table(
    file: str, columns: list[str], series: str, landmarks: list[list[float]]
) -> Callable[[Path | None], Array]:
    """The rows of one series from a folder of measurements, or a few published values without one."""

    def read(folder: Path | None) -> Array:
        if folder is None:
            return np.array(landmarks)
        with (folder / file).open(encoding="utf-8-sig") as stream:
            rows = [row for row in csv.DictReader(stream) if next(iter(row.values())).startswith(series)]
        return np.array([[float(row[column]) for column in columns] for row in rows])

    return read


def taylor_bar(run: Run, data: Array) -> tuple[Array, list[Figure]]:
    # Poisson points reach the surface, so the outermost ones mark it.
    frames = [run.frame(i) for i in range(len(run.times))]
    curve = np.array([[np.hypot(f["x"], f["z"]).max(), np.ptp(f["y"])] for f in frames])
    radius, length = 100 * (curve[-1] / data[-1] - 1)
    return curve, [Figure("length, %", length, 2), Figure("foot radius, %", radius, 5)]


def skyline(run: Run, points: dict[str, Array], width: float) -> tuple[Array, Array]:
    """The middles of strips along x, and the height of the highest point in each."""
    strip = (points["x"] / width).astype(int).clip(0)
    heights = np.zeros(strip.max() + 2)
    np.maximum.at(heights, strip, points["y"] + run.spacing / 2)
    return width * (np.arange(len(heights), dtype=np.float64) + 0.5), heights


def granular_collapse(run: Run, data: Array) -> tuple[Array, list[Figure]]:
    x, height = skyline(run, run.frame(-1), run.cell_size)
    error = np.sqrt(np.mean((np.interp(data[:, 0], x, height) - data[:, 1]) ** 2))
    gain = height.sum() / skyline(run, run.frame(0), run.cell_size)[1].sum() - 1
    return np.stack([x, height], 1), [
        Figure("surface, mm RMS", 1000 * error, 5),
        Figure("volume, %", 100 * gain, 5),
    ]


def dam_break(run: Run, data: Array) -> tuple[Array, list[Figure]]:
    fronts = np.array([run.frame(i)["x"].max() + run.spacing / 2 for i in range(len(run.times))])
    width = fronts[0]
    time = run.times * math.sqrt(2 * GRAVITY / width) + DAM_BREAK_SHIFT
    early = data[data[:, 0] <= 3]
    errors = np.interp(early[:, 0], time, fronts / width) / early[:, 1] - 1
    return np.stack([time, fronts / width], 1), [Figure("front, %", 100 * max(errors, key=abs), 10)]


def still_water(run: Run, data: Array) -> tuple[Array, list[Figure]]:
    """Averages over the second half of the run, in ten layers of equal mass."""
    frames = [run.frame(i) for i in range(len(run.times) // 2, len(run.times))]
    layers = [
        [part.mean() for part in np.array_split(f["pressure"][np.argsort(-f["y"])], 10)] for f in frames
    ]
    pressure, depth = np.mean(layers, axis=0), data[-1, 0] * (np.arange(10) + 0.5) / 10
    errors = (pressure - np.interp(depth, data[:, 0], data[:, 1])) / data[-1, 1]
    speed = np.sqrt(np.mean([f["vx"] ** 2 + f["vy"] ** 2 + f["vz"] ** 2 for f in frames]))
    return np.stack([depth, pressure], 1), [
        Figure("pressure, % of the bottom's", 100 * max(errors, key=abs), 5),
        Figure("RMS speed, % of sqrt(g h)", 100 * speed / math.sqrt(GRAVITY * data[-1, 0]), 1),
    ]


CASES = [
    Case(
        "taylor_bar",
        ("foot radius, m", "length, m"),
        "Sierra/SM",
        table(
            "taylor_copper227_history.csv",
            ["foot_radius_m", "length_m"],
            "",
            [[3.2e-3, 32.4e-3], [7.23e-3, 21.43e-3]],
        ),
        taylor_bar,
    ),
    Case(
        "granular_collapse",
        ("x, m", "height at 1 s, m"),
        "Bui et al. 2008",
        table(
            "bui2008_collapse.csv",
            ["x_m", "y_m"],
            "surface",
            [[0, 0.099], [0.1, 0.078], [0.2, 0.047], [0.3, 0.022], [0.4, 0.004]],
        ),
        granular_collapse,
    ),
    Case(
        "dam_break",
        ("T = t sqrt(2g/a)", "front / a"),
        "Martin and Moyce 1952",
        table(
            "dam_break_front.csv",
            ["T", "Z"],
            "MartinMoyce",
            [[0.84, 1.23], [1.43, 1.67], [2.2, 2.56], [2.96, 3.67]],
        ),
        dam_break,
    ),
    Case(
        "still_water",
        ("depth at rest, m", "pressure, Pa"),
        "hydrostatic",
        lambda _: np.array([[depth, 1000 * GRAVITY * depth] for depth in np.linspace(0, 0.1, 6)]),
        still_water,
    ),
]


def check(case: Case, arguments: argparse.Namespace, axes: Axes) -> bool:
    file = SCENES / f"{case.scene}.toml"
    scene = tomllib.loads(file.read_text())
    data = case.data(arguments.data)
    axes.plot(*data.T, "ko", markersize=3, label=case.credit)
    passed = True
    for cell_size in (scene["simulation"]["cell_size"] / n for n in arguments.refine):
        with tempfile.TemporaryDirectory() as folder:
            command = [arguments.pliant, "run", file, "-o", folder, "--backend", arguments.backend, "--quiet"]
            subprocess.run([*command, "--set", f"simulation.cell_size={cell_size}"], check=True)
            curve, figures = case.compare(Run(Path(folder), scene, cell_size), data)
        axes.plot(*curve.T, label=f"Pliant, {1000 * cell_size:g} mm cells")
        for figure in figures:
            verdict = "ok" if abs(figure.value) <= figure.limit else "MISSES"
            where = f"{case.scene:<18} {1000 * cell_size:>4g} mm  {figure.name:<28}"
            print(f"{where} {figure.value:>6.2f}  limit {figure.limit:<3g} {verdict}", flush=True)
        passed = all(abs(figure.value) <= figure.limit for figure in figures)
    axes.set(title=case.scene.replace("_", " ").capitalize(), xlabel=case.labels[0], ylabel=case.labels[1])
    if case.scene == "dam_break":
        axes.set(xlim=(0, 3.4), ylim=(0.9, 4.6))
    axes.locator_params(nbins=6)
    axes.legend()
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("--backend", default="cpu")
    parser.add_argument(
        "--data", type=Path, help="a folder with the whole measured curves (see docs/validation.md)"
    )
    parser.add_argument("--only", choices=[case.scene for case in CASES])
    parser.add_argument("--refine", type=float, nargs="+", default=[1, 2], help="divisors of the cell size")
    parser.add_argument("--plot", type=Path, default=Path("validation.png"))
    arguments = parser.parse_args()
    if arguments.data is None:
        print("No --data: comparing with a few published points of each curve.")

    picture, grid = plt.subplots(2, 2, figsize=(10, 7), layout="constrained")
    passed = [
        check(case, arguments, axes)
        for case, axes in zip(CASES, grid.flat, strict=True)
        if arguments.only in (None, case.scene)
    ]
    picture.savefig(arguments.plot, dpi=90)
    print(f"Plots: {arguments.plot}")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
