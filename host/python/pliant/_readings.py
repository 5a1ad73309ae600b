from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class BodyFrame:
    """The N points of one body at one time, in order of rising id. Later steps do not change the arrays."""

    positions: NDArray[np.float64]
    """(N, 3), in m."""
    velocities: NDArray[np.float32]
    """(N, 3), in m/s."""
    ids: NDArray[np.int32]
    """(N,), stable for the whole run and never reused."""
    attributes: dict[str, NDArray[np.float32]]
    """Those that the scene's output asks for: (N,), (N, components), or (N, 3, 3) for a matrix."""
    edges: NDArray[np.uint32]
    """(E, 2) places in `positions`: the unbroken links of shape matching, or the segments of hair."""
    faces: NDArray[np.uint32]
    """(F, 3) places in `positions`: the triangles of cloth, or of the surface of a fem or rigid body."""


@dataclass(frozen=True, eq=False)
class BodyStatistics:
    """Totals over one body. All are zero for a body that has no points left."""

    points: int
    mass: float
    center_of_mass: NDArray[np.float64]
    momentum: NDArray[np.float64]
    angular_momentum: NDArray[np.float64]
    """About the origin, with the points' own affine part."""
    kinetic_energy: float
    elastic_energy: float
    min: NDArray[np.float64]
    max: NDArray[np.float64]


@dataclass(frozen=True)
class Effort:
    """The work done so far."""

    steps: int
    particle_steps: int
    seconds: float
    """Spent stepping."""
    stages: dict[str, float]
    """Seconds each."""
    retried_steps: int
    """Implicit ones that did not converge, and were taken again shorter."""
