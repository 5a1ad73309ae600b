"""Pliant simulates things that bend, flow and break. Units are SI, and y is up."""

from pliant import _core
from pliant._errors import Error, InputError, PliantWarning, RunError
from pliant._readings import BodyFrame, BodyStatistics, Effort
from pliant._scene import Scene
from pliant._simulation import Simulation

__version__: str = _core.version

__all__ = [
    "BodyFrame",
    "BodyStatistics",
    "Effort",
    "Error",
    "InputError",
    "PliantWarning",
    "RunError",
    "Scene",
    "Simulation",
]
