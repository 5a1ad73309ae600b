"""Runs scenes/any_solver.toml under each solver for solids, and prints the table of docs/solvers.md."""

import argparse
import csv
import json
import subprocess
import tempfile
from pathlib import Path

SCENE = Path(__file__).parent.parent / "scenes" / "any_solver.toml"
SOLVERS = ("mpm", "lagrangian", "embedding", "shape_matching", "elastons", "fem")


def table_row(pliant: str, solver: str, changes: list[str]) -> str:
    settings = [word for change in [f"bodies.beam.solver={solver}", *changes] for word in ("--set", change)]
    with tempfile.TemporaryDirectory() as folder:
        command = [pliant, "run", str(SCENE), "-o", folder, "--backend", "cpu", "--quiet"]
        subprocess.run(command + settings, check=True)
        record = json.loads(Path(folder, "run.json").read_text())
        with Path(folder, "stats.csv").open() as table:
            first, *_, last = csv.DictReader(table)
    sag = float(first["com_y"]) - float(last["com_y"])
    return (
        f"| `{solver}` | {int(first['points']):,} | {record['steps']:,} "
        f"| {record['simulate_seconds']:.2f} | {1000 * sag:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="changes the scene")
    arguments = parser.parse_args()
    print("| Solver | Points | Steps | Stepping, s | Sag, mm |\n|---|---|---|---|---|")
    for solver in SOLVERS:
        print(table_row(arguments.pliant, solver, arguments.set), flush=True)


if __name__ == "__main__":
    main()
