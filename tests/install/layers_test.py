"""Includes point one way, as docs/architecture.md lays the layers out."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]

# Each part may include itself and what is listed, and whatever those may.
USES = {
    "pliant": [],
    "physics": [],
    "solvers": ["physics", "pliant"],
    "system": ["pliant"],
    "geometry": ["solvers", "system"],
    "io": ["geometry"],
    "scene": ["io"],
    "elastons": ["geometry"],
    "coupling": ["solvers"],
    "cpu": ["solvers"],
    "cuda": ["solvers"],
    "reference": ["solvers"],
    "surface": ["io", "cpu"],
    "render": ["surface"],
    "report": ["io"],
    "run": ["scene", "cpu", "cuda", "reference"],
    "cli": ["run", "render", "report"],
    "python": ["run"],
}
FILES = [
    path
    for top in ("include", "host", "cuda")
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".cpp", ".hpp", ".cu", ".cuh")
]


def part_of(path):
    top, folder = path.relative_to(ROOT).parts[:2]
    return "cuda" if top == "cuda" else folder


def reach(part):
    return {part}.union(*map(reach, USES[part]))


def included_by(file):
    """Without the files that CMake writes."""
    for name in re.findall(r'#include "(.*)"', file.read_text()):
        places = (file.parent, ROOT / "include", ROOT / "host", ROOT / "cuda", ROOT / "cuda/emulator")
        yield from [place / name for place in places if (place / name).exists()][:1]


def test_includes_point_down():
    assert {part_of(file) for file in FILES} == set(USES)
    pairs = [(file, other) for file in FILES for other in included_by(file)]
    assert len(pairs) > len(FILES)
    assert [pair for pair in pairs if part_of(pair[1]) not in reach(part_of(pair[0]))] == []


def test_physics_and_solvers_know_nothing_of_files_logging_or_python():
    banned = r"#include <(filesystem|fstream|iostream|cstdio|spdlog/|pybind11/|Eigen/|mpi\.h)"
    pure = [file for file in FILES if part_of(file) in ("physics", "solvers")]
    assert pure
    assert [file for file in pure if re.search(banned, file.read_text())] == []
