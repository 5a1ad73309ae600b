import operator
import warnings
from collections.abc import Callable
from contextlib import suppress
from os import PathLike, fspath
from typing import Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pliant import _core
from pliant._errors import InputError, PliantWarning
from pliant._readings import BodyFrame, BodyStatistics, Effort
from pliant._scene import Scene


class Options(TypedDict, total=False):
    backend: str
    threads: int
    device: int
    instruction_set: str
    schedule: int


_DEFAULTS: Options = {"backend": "auto", "threads": 0, "device": 0, "instruction_set": "", "schedule": 0}


def _vector(name: str, value: ArrayLike) -> list[float]:
    with suppress(ValueError):  # from a ragged list
        numbers = np.asarray(value)
        if numbers.shape == (3,) and numbers.dtype.kind in "fiu":
            return [float(number) for number in numbers]
    raise InputError(f"'{name}' must be three numbers, not {value!r}")


def _count(name: str, value: int) -> int:
    if not isinstance(value, int | np.integer) or not 0 <= value < 2**31:
        raise InputError(f"'{name}' must be a whole number from 0 to {2**31 - 1}, not {value!r}")
    return int(value)


class Simulation:
    """A scene in motion. Other threads run while it works, and may share it: their calls take turns."""

    def __init__(self, scene: Scene, **options: Unpack[Options]) -> None:
        """Samples the bodies and puts them on the device. Raises InputError or RunError.

        The options are those of `pliant run`: backend, threads, device, instruction_set and schedule.
        """
        self._start(scene, None, options)

    @classmethod
    def restore(cls, scene: Scene, file: str | PathLike[str], **options: Unpack[Options]) -> Self:
        """Goes on from a checkpoint of the same scene, from `save` or `pliant run`, on any back end."""
        restored = cls.__new__(cls)
        restored._start(scene, fspath(file), options)
        return restored

    def _start(self, scene: Scene, checkpoint: str | PathLike[str] | None, options: Options) -> None:
        if not isinstance(scene, Scene):
            raise TypeError("a simulation needs a Scene, from Scene.load, Scene.parse or Scene.from_dict")
        for name in options.keys() - _DEFAULTS.keys():
            raise TypeError(f"there is no option '{name}'; choose from {', '.join(_DEFAULTS)}")
        chosen = _DEFAULTS | options
        self._scene = scene
        self._running = _core.Simulation(
            scene._checked,
            checkpoint,
            chosen["backend"],
            _count("threads", chosen["threads"]),
            _count("device", chosen["device"]),
            chosen["instruction_set"],
            _count("schedule", chosen["schedule"]),
        )
        self._warn(stacklevel=4)

    def _warn(self, stacklevel: int) -> None:
        for message in self._running.take_warnings():
            warnings.warn(message, PliantWarning, stacklevel=stacklevel)

    def advance_frame(self, keep_going: Callable[[float, int], object] | None = None) -> bool:
        """Steps to the next frame. Raises RunError if the run diverges.

        `keep_going(time, particle_steps)` is called now and then. If it returns False, so does this. After
        that, or a KeyboardInterrupt, the simulation is between two steps and a later call goes on from there.
        """
        try:
            return self._running.advance_frame(keep_going)
        finally:
            self._warn(stacklevel=3)

    @property
    def backend(self) -> str:
        """The one that runs, which is never "auto"."""
        return self._running.backend()

    @property
    def frame(self) -> int:
        """The last one reached."""
        return self._running.frame()

    @property
    def time(self) -> float:
        """In seconds."""
        return self._running.time()

    def points(self, body: str | int) -> BodyFrame:
        """A body's arrays now, by its name or its place in the scene."""
        name = body if isinstance(body, str) else self._scene.body_names[operator.index(body)]
        return BodyFrame(**self._running.points(self._scene._checked.body_index(name)))

    def statistics(self) -> dict[str, BodyStatistics]:
        """Each body's totals now, by name."""
        bodies = zip(self._scene.body_names, self._running.statistics(), strict=True)
        return {name: BodyStatistics(**fields) for name, fields in bodies}

    def forces(self) -> dict[str, NDArray[np.float64]]:
        """The mean force over the last frame on each collider, the domain's walls and each grip, in N."""
        return self._running.forces()

    def effort(self) -> Effort:
        """The work done so far."""
        return Effort(**self._running.effort())

    def move_collider(self, name: str, translate: ArrayLike, rotate: ArrayLike = (0, 0, 0)) -> None:
        """Takes a collider steadily to a pose by the end of the coming frame, where it then stays.

        The pose is that of a keyframe: `translate` in m from where the scene placed it, and `rotate` in
        degrees about x, then y, then z, through its pivot. This ends the scene's own motion for it.
        """
        self._running.move_collider(name, _vector("translate", translate), _vector("rotate", rotate))

    def save(self, file: str | PathLike[str]) -> None:
        """Writes a checkpoint, or raises RunError and leaves the file as it was."""
        self._running.save(file)
