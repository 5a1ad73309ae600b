"""Measures whether memory grows during a long run, and what writing frames costs.

Exits 1 if a target is missed.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCENES = Path(__file__).parent / "scenes"
MOST_GROWTH = 0.02
MOST_WRITING_COST = 0.10
PARTS = 10


def command(pliant: str, scene: str, folder: Path) -> list[str]:
    options = ["--backend", "cpu", "--overwrite", "--quiet"]
    return [pliant, "run", str(SCENES / f"{scene}.toml"), "-o", str(folder), *options]


def resident_pages(process: int) -> int:
    return int(Path(f"/proc/{process}/statm").read_text().split()[1])


def memory_growth(pliant: str, folder: Path) -> float:
    """The spread of the median resident size over the tenths of a run, but for the first."""
    samples = []
    with subprocess.Popen(command(pliant, "stirred_tank", folder)) as process:
        while process.poll() is None:
            samples.append(resident_pages(process.pid))
            time.sleep(0.02)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, pliant)
    size = len(samples) // PARTS
    medians = [statistics.median(samples[part * size : (part + 1) * size]) for part in range(1, PARTS)]
    steps = json.loads((folder / "run.json").read_text())["steps"]
    print(f"resident pages in each later tenth of {steps} steps:", *(round(median) for median in medians))
    return max(medians) / min(medians) - 1


def writing_cost(pliant: str, folder: Path, formats: str, rounds: int) -> float:
    """Wall time with frames over wall time without, less one. The two take turns."""

    def seconds(chosen: str) -> float:
        start = time.perf_counter()
        options = ["--frames", "3", "--set", f"output.formats=[{chosen}]"]
        subprocess.run([*command(pliant, "dense_block", folder), *options], check=True)
        return time.perf_counter() - start

    pairs = [(seconds(""), seconds(formats)) for _ in range(rounds)]
    print("seconds without and with frames:", *(f"{bare:.2f}/{full:.2f}" for bare, full in pairs))
    return statistics.median(full / bare for bare, full in pairs) - 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("--formats", default="vtu")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        growth = memory_growth(arguments.pliant, Path(name))
        print(f"memory varies by {growth:.2%} (target: within {MOST_GROWTH:.0%})")
        cost = writing_cost(arguments.pliant, Path(name), arguments.formats, arguments.rounds)
        print(f"writing frames adds {cost:.1%} (target: under {MOST_WRITING_COST:.0%})")
    return 0 if growth <= MOST_GROWTH and cost < MOST_WRITING_COST else 1


if __name__ == "__main__":
    sys.exit(main())
