"""What `pliant render` leaves in a folder, with report.html opened from file:// in Chromium."""

import csv
import json
import math
import os
import re
import shutil
import subprocess

import pytest
from browser import Browser

SCENE = """
format = 1
simulation = { frames = 6, fps = 20, cell_size = 0.04 }
output = { every = 2, attributes = ["stress", "rest_position"] }

[[bodies]]
name = "ball"
material = "jelly"
shape = { type = "sphere", center = [0, 0.12, 0], radius = 0.08 }
velocity = [0.3, -1, 0]

[[bodies]]
name = "brick"
material = "jelly"
shape = { type = "box", min = [0.3, 0.1, 0], max = [0.4, 0.2, 0.1] }

[[colliders]]
name = "floor"
shape = { type = "plane", point = [0, 0, 0], normal = [0, 1, 0] }
"""

PLOTS = {
    "energy": ["kinetic_energy", "elastic_energy", "energy"],
    "momentum": ["momentum_x", "momentum_y", "momentum_z"],
    "angular-momentum": ["angular_momentum_x", "angular_momentum_y", "angular_momentum_z"],
    "force": ["force_x", "force_y", "force_z"],
}


def pliant(*words, status=0, env=None):
    done = subprocess.run([os.environ["PLIANT"], *map(str, words)], capture_output=True, text=True, env=env)
    assert done.returncode == status, done.stderr
    return done.stderr


def render(folder, *words, movie=False, **expectations):
    small = ["--width", 64, "--height", 48, "--samples", 1]
    return pliant("render", folder, *small, *([] if movie else ["--no-movie"]), *words, **expectations)


def simulate(parent, scene, *words):
    (parent / "scene.toml").write_text(scene)
    pliant("run", parent / "scene.toml", "-o", parent / "out", "--backend", "cpu", *words)
    return parent / "out"


def read_table(file):
    with file.open(newline="") as stream:
        return list(csv.DictReader(stream))


def write_table(file, rows):
    with file.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, rows[0].keys())
        writer.writeheader()
        writer.writerows(rows)


def edit_record(folder, **changes):
    record = json.loads((folder / "run.json").read_text())
    (folder / "run.json").write_text(json.dumps(record | changes))


def total(rows, column, frame):
    parts = ["kinetic_energy", "elastic_energy"] if column == "energy" else [column]
    return sum(float(row[part]) for row in rows if int(row["frame"]) == frame for part in parts)


@pytest.fixture(scope="module")
def finished_run(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("run"), SCENE)


@pytest.fixture
def folder(finished_run, tmp_path):
    return shutil.copytree(finished_run, tmp_path / "take #2: 100%d")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, folder, fragment=""):
        self.folder = folder
        self.browser.open((folder / "report.html").as_uri() + fragment)

    def text(self, selector):
        return "".join(self.browser.each(selector))

    def frame(self):
        return int(self.browser.each("#slider", "node.value")[0])

    def wait_for_picture(self, frame):
        image = "document.getElementById('picture')"
        self.browser.wait_until(
            f"{image}.currentSrc.endsWith('/preview/frame_{frame:04}.png') && {image}.complete"
            f" && {image}.naturalWidth === 64 && {image}.offsetHeight > 0"
        )

    def choose(self, chooser, index):
        change = f"(node.selectedIndex = {index}, node.dispatchEvent(new Event('change')))"
        self.browser.each(chooser, change)

    def readouts(self, plot):
        return self.browser.each(f"#{plot} output")

    def curves(self, plot):
        """The points of each curve as (time, value), read off the drawing by the labels on its axes."""

        def axis(kind, side):
            label = f"[parseFloat(node.style.{side}) * 10, parseFloat(node.textContent)]"
            (start, low), *_, (end, high) = self.browser.each(f"#{plot} .tick.{kind}", label)
            return lambda place: low + (high - low) * (place - start) / (end - start)

        time, value = axis("time", "left"), axis("value", "top")
        lines = self.browser.each(f"#{plot} polyline", "[...node.points].map(({x, y}) => [x, y])")
        return [[(time(x), value(y)) for x, y in line] for line in lines]


@pytest.fixture
def page(browser):
    """Whatever a test does, the page must raise no error, fit the window, and ask only for its own folder."""
    page = Page(browser)
    yield page
    assert browser.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert browser.errors() == []
    requests = [url for url in browser.requests() if not url.startswith("data:")]
    assert requests
    assert [url for url in requests if not url.startswith(page.folder.as_uri() + "/")] == []


def test_the_scrubber_changes_the_picture_and_moves_the_cursors(folder, page, browser):
    render(folder)
    page.open(folder, "#frame=4")
    page.wait_for_picture(4)
    for key, shift, frame, picture in [
        ("ArrowLeft", False, 2, 2),
        ("ArrowRight", True, 3, 2),
        ("End", False, 6, 6),
        ("ArrowRight", False, 6, 6),
    ]:
        browser.press(key, shift)
        assert page.frame() == frame
        page.wait_for_picture(picture)
        assert browser.each(".cursor", "parseFloat(node.style.left)") == pytest.approx(
            [frame / 0.06] * 4, abs=0.01
        )
    browser.click("#slider", across=0.01)
    page.wait_for_picture(0)
    browser.click("#energy .area", across=0.7)
    assert page.text("#position") == "Frame 4 of 6 · 0.2 s"

    browser.click("#play")
    page.wait_for_picture(2)
    assert page.text("#play") == "Pause"
    browser.click("#play")
    assert page.text("#play") == "Play"


def test_the_plots_hold_the_tables_values(folder, page):
    render(folder)
    page.open(folder, "#frame=3")
    statistics, forces = read_table(folder / "stats.csv"), read_table(folder / "forces.csv")
    assert total(forces, "force_y", 3) < 0
    for choice, bodies in enumerate([["ball", "brick"], ["ball"], ["brick"]]):
        page.choose("#body", choice)
        for plot, columns in PLOTS.items():
            rows = forces if plot == "force" else [row for row in statistics if row["body"] in bodies]
            expected = [[total(rows, column, frame) for frame in range(7)] for column in columns]
            size = max(abs(value) for values in expected for value in values)
            for curve, readout, values in zip(page.curves(plot), page.readouts(plot), expected, strict=True):
                assert [time for time, _ in curve] == pytest.approx([k / 20 for k in range(7)], abs=1e-4)
                assert [value for _, value in curve] == pytest.approx(values, abs=1e-3 * size)
                assert float(readout) == pytest.approx(values[3], rel=1e-3)


def test_the_summary_stages_colours_and_movie(folder, page, browser):
    edit_record(folder, stages={"bin": 1, "transfer": 3}, steps=12345)
    assert "coloured by stress_xy from -5 to 20" in render(
        folder, "--color", "stress_xy", "--range", "-5,20", movie=True
    )
    page.open(folder)
    assert page.text("#status") == "completed"
    assert browser.each("#stages td") == ["transfer", "", "3 s", "75%", "bin", "", "1 s", "25%"]
    assert {"6 of 6", "12,345", "stress_xy from -5 to 20, in frames 0 to 6"} <= set(
        browser.each("#summary td")
    )
    assert (folder / browser.each("#movie", "node.getAttribute('href')")[0]).stat().st_size > 0
    source = (folder / "report.html").read_bytes()
    assert b"<!-- Pliant output format 1 -->" in source[:1024]
    assert not re.search(rb"\w://", source)


def test_hostile_names_stay_text(folder, page, browser):
    body = "=<img src=x onerror=\"document.title='ran'\">, <!-- <script> é"
    other = '</script><b id="planted">{{script}}\\",\n&amp;' + "w" * 300
    bodies = json.loads((folder / "run.json").read_text())["bodies"]
    bodies[0] |= {"name": body, "solver": other}
    edit_record(
        folder, bodies=bodies, scene=other, version=other, backend=other, error=other, stages={other: 1}
    )
    (folder / "ball").rename(folder / body)
    rows = read_table(folder / "stats.csv")
    write_table(
        folder / "stats.csv", [row | {"body": {"ball": body, "brick": other}[row["body"]]} for row in rows]
    )
    write_table(folder / "forces.csv", [row | {"name": other} for row in read_table(folder / "forces.csv")])
    render(folder)
    page.open(folder)
    assert browser.each("#body option") == ["All bodies", body, other]
    assert browser.each("#collider option") == [other]
    assert browser.each("#bodies td")[:2] == [body, other]
    assert [page.text(where) for where in ("#scene", "#error", "#stages td:first-child")] == [other] * 3
    assert browser.each("#planted, img, script", "node.id") == ["picture", "data", ""]


def test_a_failed_run_with_torn_and_damaged_tables(folder, page, browser):
    edit_record(folder, status="failed", error="it diverged")
    rows = read_table(folder / "stats.csv")
    (folder / "stats.csv").write_bytes((folder / "stats.csv").read_bytes()[:-3])
    forces = read_table(folder / "forces.csv")
    forces[2]["force_x"] = "nan"
    write_table(folder / "forces.csv", forces)
    render(folder)
    page.open(folder, "#frame=6")
    assert (page.text("#status"), page.text("#error:not([hidden])")) == ("failed", "it diverged")
    assert page.text("#notices") == "forces.csv has 1 damaged row, which the plots leave out."
    assert len(page.curves("force")[0]) == 6
    assert len(page.curves("energy")[0]) == 6, "the sum over half of the last frame's rows is left out"
    page.choose("#body", 1)
    assert float(page.readouts("energy")[0]) == pytest.approx(float(rows[-2]["kinetic_energy"]), rel=1e-3)


def test_one_frame_with_no_colliders_and_no_frame_files(tmp_path, page, browser):
    scene = SCENE.split("[[colliders]]")[0].replace("every = 2", "formats = []")
    folder = simulate(tmp_path, scene, "--frames", 0)
    assert "formats = [" in render(folder, "--color", "speed", status=2)
    assert "only tables" in render(folder, movie=True)
    assert not (folder / "preview").exists()
    page.open(folder)
    assert "No pictures" in page.text("#caption")
    assert "No force" in page.text("#force")
    kinetic = total(read_table(folder / "stats.csv"), "kinetic_energy", 0)
    assert float(page.readouts("energy")[0]) == pytest.approx(kinetic, rel=1e-3)
    assert browser.each("#energy polyline", "node.getAttribute('points').includes('NaN')") == [False] * 3


@pytest.mark.parametrize(("frames", "bodies"), [(100_000, 1), (2_500, 48)])
def test_a_long_run_stays_small_and_keeps_its_peaks(folder, page, browser, frames, bodies):
    peak = frames // 3
    header = (folder / "stats.csv").read_text().splitlines()[0]
    with (folder / "stats.csv").open("w") as table:
        print(header, file=table)
        for frame in range(frames + 1):
            numbers = f",{math.sin(frame / 50)}" * 11 + f",{9 if frame == peak else 1}" + ",0" * 7
            table.writelines(f"{frame},{frame / 20},b{body}{numbers}\n" for body in range(bodies))
    record = json.loads((folder / "run.json").read_text())
    edit_record(folder, formats=[], bodies=[record["bodies"][0] | {"name": f"b{n}"} for n in range(bodies)])
    render(folder)
    assert (folder / "report.html").stat().st_size < 6e6
    page.open(folder, f"#frame={peak}")
    assert len(browser.each("#bodies tr")) == bodies
    kinetic = page.curves("energy")[0]
    assert max(kinetic, key=lambda point: point[1]) == pytest.approx((peak / 20, 9 * bodies), rel=1e-3)
    assert kinetic[-1] == pytest.approx((frames / 20, bodies), rel=1e-3)
    assert page.readouts("energy")[0] == str(9 * bodies)


def test_a_body_name_that_leaves_the_folder_is_refused(folder):
    bodies = json.loads((folder / "run.json").read_text())["bodies"]
    edit_record(folder, bodies=[bodies[0] | {"name": "../x"}])
    before = sorted(folder.parent.rglob("*"))
    assert "'../x' cannot be a body's name" in render(folder, status=2)
    assert sorted(folder.parent.rglob("*")) == before


def test_only_pliants_own_report_is_replaced(folder):
    render(folder)
    edit_record(folder, scene="second.toml")
    render(folder)
    assert "second.toml" in (folder / "report.html").read_text()
    (folder / "report.html").write_text("my notes")
    assert "move it" in render(folder, status=2)
    assert (folder / "report.html").read_text() == "my notes"


def test_pictures_and_report_outlast_a_missing_or_failing_ffmpeg(folder, tmp_path):
    env = os.environ | {"PATH": str(tmp_path)}
    assert render(folder, movie=True, env=env).count("ffmpeg") == 1
    (folder / "report.html").unlink()
    (tmp_path / "ffmpeg").write_text("#!/bin/sh\necho No such encoder >&2\nexit 1\n")
    (tmp_path / "ffmpeg").chmod(0o755)
    assert "No such encoder" in render(folder, movie=True, env=env, status=3)
    assert (folder / "report.html").exists()
    assert sorted(os.listdir(folder / "preview")) == [f"frame_000{k}.png" for k in (0, 2, 4, 6)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--color damage", "stress (stress_xx to stress_zz)"),
        ("--positions stress", "They have rest_position."),
        ("--range 0,1", "--range needs --color"),
        ("--color id --range 1", "two numbers"),
        ("--color id --range 2,1", "lower number"),
        ("--color id --range 0,inf", "lower number"),
    ],
)
def test_a_bad_option_is_explained(folder, words, message):
    assert message in render(folder, *words.split(), status=2)
