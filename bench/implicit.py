"""Times a stiff cantilever in explicit steps and in implicit ones that are 50 times as long."""

import argparse
import csv
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

SCENE = Path(__file__).parent / "scenes" / "stiff_cantilever.toml"
STEP_RATIO = 50
SAG_TOLERANCE = 0.03


@dataclass
class Run:
    steps: int
    duration: float
    seconds: float
    sags: list[float]


def run(pliant: str, changes: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        command = [pliant, "run", str(SCENE), "-o", folder, "--backend", "cpu", "--quiet"]
        subprocess.run(command + [word for change in changes for word in ("--set", change)], check=True)
        record = json.loads(Path(folder, "run.json").read_text())
        with Path(folder, "stats.csv").open() as table:
            heights = [float(row["com_y"]) for row in csv.DictReader(table)]
    sags = [heights[0] - height for height in heights[1:]]
    return Run(record["steps"], record["frames"] / record["fps"], record["simulate_seconds"], sags)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    pliant = parser.parse_args().pliant
    print(f"{'solver':12}{'steps':>14}{'seconds':>14}{'speed-up':>10}{'worst difference in sag':>26}")
    for solver in ("mpm", "lagrangian"):
        kind = f"bodies.beam.solver={solver}"
        fine = run(pliant, [kind])
        step = STEP_RATIO * fine.duration / fine.steps
        coarse = run(pliant, [kind, "simulation.integrator=implicit", f"simulation.time_step={step}"])
        error = max(abs(found / wanted - 1) for found, wanted in zip(coarse.sags, fine.sags, strict=True))
        if error > SAG_TOLERANCE:
            raise SystemExit(f"{solver}: the sags differ by {error:.1%}, so the times mean nothing")
        print(
            f"{solver:12}{fine.steps:8}{coarse.steps:6}{fine.seconds:8.1f}{coarse.seconds:6.1f}"
            f"{fine.seconds / coarse.seconds:10.1f}{error:26.2%}"
        )


if __name__ == "__main__":
    main()
