"""Runs the program in $PLIANT, and reads what it writes and says."""

import csv
import json
import math
import os
import re
import subprocess
import tomllib

#: Like no valid name, so that the program answers with all of them.
NONSENSE = "qqqqqqqqqqqq"
ONE_CORE = ["--backend", "cpu", "--threads", "1"]
BALL = {"material": "jelly", "shape": {"type": "sphere", "center": [0, 0.1, 0], "radius": 0.05}}


def pliant(*arguments, folder=None):
    command = [os.environ["PLIANT"], *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def toml_value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def write_scene(file, scene):
    file.write_text("".join(f"{key} = {toml_value(value)}\n" for key, value in scene.items()))
    return file


def choices(scene, folder):
    """The names that the program would take where the scene has NONSENSE."""
    whole = {"simulation": {"cell_size": 0.02}, "bodies": [BALL]} | scene
    result = pliant("check", write_scene(folder / "probe.toml", whole), "--backend", "cpu")
    listed = re.search(rf"unknown \w+ '{NONSENSE}'.*The choices are (.*)", result.stderr)
    assert result.returncode == 2 and listed, result.stderr
    return set(listed[1].split(", "))


def read_run(out):
    """run.json and the rows of stats.csv, of a run that must have completed, stepped and stayed finite."""
    record = json.loads((out / "run.json").read_text())
    with (out / "stats.csv").open() as table:
        rows = [
            {key: float(value) for key, value in row.items() if key != "body"}
            for row in csv.DictReader(table)
        ]
    assert record["status"] == "completed"
    assert record["steps"] >= record["frames"] > 0
    assert record["particle_steps"] > 0
    assert len(rows) == (record["frames"] + 1) * len(record["bodies"])
    assert all(math.isfinite(value) for row in rows for value in row.values())
    assert sum(row["mass"] for row in rows) > 0
    return record, rows


def run(scene, out, *changes, may_warn=True):
    settings = [word for change in changes for word in ("--set", change)]
    result = pliant("run", scene, "-o", out, *ONE_CORE, "--quiet", *settings)
    assert result.returncode == 0, result.stderr
    # A run that is cut short may end before a body is poured.
    assert may_warn or all("after the last frame" in line for line in result.stderr.splitlines())
    return read_run(out)


def run_briefly(scene, out, may_warn=True):
    """A few steps: three frames of a 200th of their length, or enough for the first body to be poured."""
    keys = tomllib.loads(scene.read_text())
    wait = min(body.get("emit", {}).get("start", 0) for body in keys["bodies"])
    fps = 1 / (wait / 2 + 1 / (200 * keys["simulation"].get("fps", 24)))
    return run(
        scene,
        out,
        "simulation.frames=3",
        f"simulation.fps={fps}",
        "output.formats=[]",
        "output.attributes=[]",
        "output.every=1",
        may_warn=may_warn,
    )
