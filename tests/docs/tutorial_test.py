"""Follows docs/tutorial.md from the top: its commands as written, and its blocks as edits of the scene."""

import re
import shlex
import shutil
import tomllib
from collections import Counter

import numpy as np
from manual import ROOT, blocks
from program import ONE_CORE, pliant, read_run, write_scene

TUTORIAL = ROOT / "docs" / "tutorial.md"


def cheapened(words):
    """The first run is the tutorial's own. Its variants are coarse, and every picture is small."""
    if words[0] == "run":
        return [*words, *ONE_CORE, *(["--set", "simulation.cell_size=0.03"] if "--set" in words else [])]
    if words[0] == "render":
        return [*words, "--width", "64", "--height", "36", "--samples", "1", "--no-movie"]
    return words


def read_surface(file):
    """The vertices and triangles of a PLY file with crack tags, which meshio cannot read."""
    header, _, data = file.read_bytes().partition(b"end_header\n")
    vertices = np.frombuffer(data, "<6f4", int(re.search(rb"element vertex (\d+)", header)[1]))
    faces = np.frombuffer(data, [("count", "u1"), ("corners", "<3i4"), ("crack", "u1")], -1, vertices.nbytes)
    assert (faces["count"] == 3).all()
    return vertices[:, :3], faces["corners"]


def piece_volumes(file):
    """Of each connected part of a closed mesh, largest first."""
    points, faces = read_surface(file)
    labels = np.arange(len(points))
    while np.ptp(labels[faces], axis=1).any():
        np.minimum.at(labels, faces, labels[faces].min(axis=1, keepdims=True))
        labels = labels[labels]
    volumes = Counter()
    for label, volume in zip(labels[faces[:, 0]], np.linalg.det(points[faces]) / 6, strict=True):
        volumes[label] += volume
    return sorted(volumes.values(), reverse=True)


def test_the_tutorial_breaks_the_mesh_and_draws_it(tmp_path):
    shutil.copy(ROOT / re.search(r"`(scenes/\S+\.obj)`", TUTORIAL.read_text())[1], tmp_path)
    printed = ""
    for block in blocks(TUTORIAL):
        if block.language == "toml":
            (scene,) = tmp_path.glob("*.toml")
            write_scene(scene, tomllib.loads(scene.read_text()) | tomllib.loads(block.text))
        elif block.language == "text":
            assert block.text in printed
        else:
            for program, *words in map(shlex.split, block.text.splitlines()):
                assert (block.language, program) == ("sh", "pliant")
                result = pliant(*cheapened(words), folder=tmp_path)
                assert result.returncode == 0, f"{block}: {result.stderr}"
                printed = result.stdout

    for out in (tmp_path / "out", tmp_path / "fine"):
        record, _ = read_run(out)
        assert (out / "preview" / f"frame_{record['frames']:04}.png").read_bytes().startswith(b"\x89PNG")
        assert (out / "report.html").exists()
    first, *_, last = sorted((tmp_path / "out" / "toy").glob("surface_*.ply"))
    (whole,) = piece_volumes(first)
    assert piece_volumes(last)[1] > 0.1 * whole
