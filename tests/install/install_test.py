"""`cmake --install`, moved to another place. scripts/check_install.sh tries the packages and pip too."""

import math
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BUILD, CMAKE = os.environ["BUILD"], os.environ["CMAKE"]


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run(CMAKE, "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def test_the_program_runs_a_shipped_scene(prefix, tmp_path):
    scene = prefix / "share/pliant/scenes/pour_and_tip.toml"
    run(prefix / "bin/pliant", "run", scene, "-o", tmp_path, "--frames", "1", "--set", "simulation.fps=2000")
    assert '"status": "completed"' in (tmp_path / "run.json").read_text()


def test_a_cmake_project_finds_and_runs_it(prefix, tmp_path):
    run(
        CMAKE, "-S", prefix / "share/doc/pliant/examples/cpp", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}"
    )
    run(CMAKE, "--build", tmp_path)
    points, depth = map(int, re.findall(r"\d+", run(tmp_path / "press", cwd=tmp_path)))
    assert points == pytest.approx(4 / 3 * math.pi * 0.04**3 / 0.005**3, rel=0.03)
    assert 5 < depth < 40


def test_only_the_public_headers_are_installed_and_each_stands_alone(prefix):
    headers = sorted(path for path in (prefix / "include").rglob("*") if path.is_file())
    assert [path.name for path in headers] == ["error.hpp", "frame.hpp", "scene.hpp", "simulation.hpp"]
    run(os.environ["CXX"], "-std=c++20", "-fsyntax-only", f"-I{prefix}/include", *headers)


def test_the_library_exports_only_the_public_api(prefix):
    symbols = run("nm", "-DC", "--defined-only", "--format=just-symbols", next(prefix.rglob("libpliant.so")))
    assert "pliant::Simulation::move_collider" in symbols
    public = r"pliant::(Scene|Simulation)::|typeinfo (name )?for pliant::\w*Error$"
    assert [line for line in symbols.splitlines() if not re.match(public, line)] == []


def test_nothing_points_back_to_the_checkout(prefix):
    texts = [path.read_text() for path in prefix.rglob("*.cmake")]
    texts += [
        run("readelf", "-d", file) for file in (prefix / "bin/pliant", next(prefix.rglob("libpliant.so")))
    ]
    assert len(texts) > 2
    assert not any(str(ROOT) in text or BUILD in text for text in texts)


@pytest.mark.parametrize(
    ("page", "example"), [("cpp", "cpp/press.cpp"), ("cpp", "cpp/CMakeLists.txt"), ("python", "press.py")]
)
def test_the_manual_shows_the_examples_as_they_are(page, example):
    assert (ROOT / "examples" / example).read_text() in (ROOT / f"docs/{page}.md").read_text()
