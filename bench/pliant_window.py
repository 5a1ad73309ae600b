"""Takes Pliant to a late time once, and then times the frame after it as often as is wanted."""

import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from particle_state import ATTRIBUTES, Particles, read_particles


@dataclass(frozen=True)
class Window:
    """A frame of `steps` equal steps that follows `earlier_frames` like it."""

    scene: Path
    cell_size: float
    time_step: float
    steps: int
    earlier_frames: int

    @property
    def start_time(self) -> float:
        return self.earlier_frames * self.steps * self.time_step


@dataclass(frozen=True)
class Timing:
    seconds: float
    stages: dict[str, float]


def link_or_copy(source: str, target: str) -> None:
    """Pliant never writes into an existing frame or checkpoint, so folders may share them."""
    if Path(source).suffix in (".ply", ".pliant"):
        os.link(source, target)
    else:
        shutil.copy(source, target)


class PliantWindow:
    def __init__(self, program: str, options: list[str], window: Window, folder: Path) -> None:
        """Warms up in `folder`, unless an earlier call has."""
        self.window, self.folder = window, folder
        changes = [
            f"simulation.cell_size={window.cell_size}",
            f"simulation.time_step={window.time_step}",
            f"simulation.fps={1 / (window.steps * window.time_step)}",
            'output.formats=["ply"]',
            f"output.attributes={json.dumps(ATTRIBUTES)}",
        ]
        self.command = [program, "run", str(window.scene), "--backend", "cpu", "--resume", "--quiet"]
        self.command += options + [word for change in changes for word in ("--set", change)]
        self.run(folder, window.earlier_frames)
        self.record = json.loads((folder / "run.json").read_text())
        for frame in range(1, window.earlier_frames):
            for file in self.files(folder, frame):
                file.unlink(missing_ok=True)

    def run(self, folder: Path, frames: int) -> None:
        command = [*self.command, "-o", str(folder), "--frames", str(frames)]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        if result.returncode != 0:
            raise SystemExit(result.stderr.strip() or f"pliant ended with status {result.returncode}")

    def files(self, folder: Path, frame: int) -> list[Path]:
        return [folder / body["name"] / f"frame_{frame:04}.ply" for body in self.record["bodies"]]

    def at_time_zero(self) -> Particles:
        return read_particles(self.files(self.folder, 0))

    def at_start(self) -> Particles:
        return read_particles(self.files(self.folder, self.window.earlier_frames))

    def play(self) -> tuple[Timing, Particles]:
        """Runs the window, and returns what it took and how it ended."""
        frame = self.window.earlier_frames + 1
        with tempfile.TemporaryDirectory(dir=self.folder.parent) as name:
            copy = Path(name)
            shutil.copytree(self.folder, copy, copy_function=link_or_copy, dirs_exist_ok=True)
            self.run(copy, frame)
            before, after = self.record, json.loads((copy / "run.json").read_text())
            end = read_particles(self.files(copy, frame))
        steps = after["steps"] - before["steps"]
        if steps != self.window.steps:
            raise SystemExit(f"Pliant needed {steps} steps and not {self.window.steps}: shorten the step")
        stages = {stage: total - before["stages"].get(stage, 0) for stage, total in after["stages"].items()}
        return Timing(after["simulate_seconds"] - before["simulate_seconds"], stages), end
