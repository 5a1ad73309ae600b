from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Self

from numpy.typing import ArrayLike

from pliant import _core


def _listed(overrides: Iterable[str]) -> list[str]:
    listed = [overrides] if isinstance(overrides, str) else list(overrides)
    if isinstance(overrides, Mapping) or not all(isinstance(each, str) for each in listed):
        raise TypeError('overrides are strings, as in ["simulation.cell_size=0.005"]')
    return listed


class Scene:
    """A checked scene, which never changes. Make one with `load`, `parse` or `from_dict`.

    Each of those raises InputError, and takes overrides of the form "key=value", as `pliant run --set` does.
    """

    def __init__(self, checked: _core.Scene) -> None:
        if not isinstance(checked, _core.Scene):
            raise TypeError("make a scene with Scene.load, Scene.parse or Scene.from_dict")
        self._checked = checked

    @classmethod
    def load(cls, file: str | PathLike[str], overrides: Iterable[str] = ()) -> Self:
        """Reads a scene file."""
        return cls(_core.Scene.load(file, _listed(overrides)))

    @classmethod
    def parse(
        cls,
        text: str,
        file: str | PathLike[str] = "scene.toml",
        overrides: Iterable[str] = (),
        points: Mapping[str, ArrayLike] | None = None,
    ) -> Self:
        """Reads TOML text. `file` names it in messages, and paths are relative to that.

        `points` holds the (N, 3) arrays that shapes name, as in { type = "points", positions = "name" }.
        """
        return cls(_core.Scene.parse(text, file, _listed(overrides), dict(points or {})))

    @classmethod
    def from_dict(
        cls, tables: Mapping[str, Any], folder: str | PathLike[str] = "", overrides: Iterable[str] = ()
    ) -> Self:
        """Reads the tables of a scene file as dicts and lists. Paths are relative to `folder`.

        NumPy arrays serve as lists, and {"type": "points", "positions": array} is a shape of (N, 3) points.
        """
        return cls(_core.Scene.from_dict(tables, folder, _listed(overrides)))

    @property
    def frames(self) -> int:
        """How many the scene asks for after frame 0. A simulation may go on past them."""
        return self._checked.frames()

    @property
    def fps(self) -> float:
        """Frames per simulated second."""
        return self._checked.fps()

    @property
    def body_names(self) -> list[str]:
        """In the scene's order."""
        return self._checked.body_names()
