"""The whole state of MPM particles, as it passes from Pliant's frames to Taichi."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
ATTRIBUTES = ["mass", "velocity_gradient", "deformation_gradient", "plastic_volume_strain"]
RECORD = np.dtype(
    [
        ("position", "<f4", 3),
        ("velocity", "<f4", 3),
        ("id", "<i4"),
        ("mass", "<f4"),
        ("gradient", "<f4", (3, 3)),
        ("deformation", "<f4", (3, 3)),
        ("plastic_volume", "<f4"),
    ]
)


@dataclass(frozen=True)
class Particles:
    """One row of each array for each particle."""

    body: NDArray[np.int32]
    mass: Floats
    position: Floats
    velocity: Floats
    gradient: Floats  # of the velocity
    deformation: Floats  # the elastic part
    plastic_volume: Floats  # ln of the rest of the volume ratio

    def __len__(self) -> int:
        return len(self.body)

    def take(self, rows: NDArray[Any]) -> "Particles":
        return Particles(*(getattr(self, field.name)[rows] for field in fields(self)))

    def cell_order(self, cell_size: float) -> NDArray[np.intp]:
        """By the first node of each stencil, in the order in which a dense grid lies in memory."""
        x, y, z = np.floor(self.position / cell_size - 0.5).astype(np.int32).T
        return np.lexsort((z, y, x))


def read_particles(files: list[Path]) -> Particles:
    """From one PLY frame of each body, written with ATTRIBUTES."""
    bodies = [np.frombuffer(file.read_bytes().split(b"end_header\n", 1)[1], RECORD) for file in files]
    body = np.repeat(np.arange(len(bodies), dtype=np.int32), [len(records) for records in bodies])
    names = [field.name for field in fields(Particles) if field.name != "body"]
    return Particles(body, *(np.concatenate([records[name] for records in bodies]) for name in names))
