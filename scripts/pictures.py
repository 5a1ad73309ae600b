"""Makes the pictures of scenes and presets in docs/pictures. It needs Pillow, which comes with matplotlib."""

import argparse
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

ROOT = Path(__file__).parent.parent
TILE, BANNER = (400, 260), (1200, 440)

# A label, a scene, the frame to show and any changes.
Shot = tuple[str, str, int, list[str]]

SCENES: list[Shot] = [
    ("snowball", "snowball", 6, []),
    ("sand_pile", "sand_pile", 6, []),
    ("twisted_bar", "twisted_bar", 16, []),
    ("jelly_and_water", "jelly_and_water", 7, []),
]
PRESET_FRAMES = {
    "snow": 5,
    "sand": 6,
    "clay": 5,
    "jelly": 1,
    "rubber": 3,
    "metal": 1,
    "water": 3,
    "honey": 12,
}
# A crack is a few cells wide, so it needs small ones to show.
FINER = {"snow": ["simulation.cell_size=0.005"]}
PRESETS: list[Shot] = [
    (name, "drop", frame, [f"bodies.brick.material={name}", *FINER.get(name, [])])
    for name, frame in PRESET_FRAMES.items()
]
EMBEDDED: list[Shot] = [
    (name, f"embedding/{name}", frame, [])
    for name, frame in (
        ("cubes_on_bar", 8),
        ("cubes_on_ground", 8),
        ("tower_on_stairs", 14),
        ("bunny_on_rod", 4),
    )
]
MATCHED: list[Shot] = [
    (name, f"shape_matching/{name}", frame, [])
    for name, frame in (
        ("twisted_bars", 72),
        ("struck_plates", 6),
        ("crushed_bunnies", 12),
        ("falling_heap", 70),
    )
]
BROKEN: list[Shot] = [
    (name, f"fracture/{name}", frame, [])
    for name, frame in (
        ("pressed_orange", 24),
        ("braided_columns", 22),
        ("twisted_and_pulled", 18),
        ("shot_walls", 10),
    )
]
COUPLED: list[Shot] = [
    (name, f"contact/{name}", frame, [])
    for name, frame in (
        ("pinwheels", 6),
        ("snow_on_hair", 8),
        ("sand_on_jellies", 16),
        ("sand_on_bunnies", 20),
        ("braiding", 16),
        ("skin_and_shirt", 12),
        ("hair_tubes", 8),
        ("drape_and_hammock", 22),
    )
]
ELASTONS: list[Shot] = [
    (name, f"elastons/{name}", frame, [])
    for name, frame in (("ray", 6), ("drawn_strand", 24), ("spiral", 60))
]
SOLVERS: list[Shot] = [
    (name, "any_solver", 8, [f"bodies.beam.solver={name}"])
    for name in ("mpm", "lagrangian", "embedding", "shape_matching", "elastons", "fem")
]
OTHERS: list[Shot] = [
    ("starter", "starter", 8, []),
    ("pour_and_tip", "pour_and_tip", 7, []),
    ("scrambled_cubes", "contact/scrambled_cubes", 1, []),
    ("uneven_sphere", "embedding/uneven_sphere", 38, []),
]
TUTORIAL: list[Shot] = [(f"frame {frame}", "tutorial", frame, []) for frame in (0, 4, 12)]
IN_EMBEDDED_SPACE = ["--positions", "embedded_position", "--color", "plastic_strain"]
SHEETS: dict[str, tuple[list[Shot], list[list[str]]]] = {
    "presets": (PRESETS, [[]]),
    "scenes": (SCENES, [[]]),
    "embedding": (EMBEDDED, [[], IN_EMBEDDED_SPACE]),
    "shape_matching": (MATCHED, [[]]),
    "fracture": (BROKEN, [["--zoom", "1.15"]]),
    "contact": (COUPLED, [["--zoom", "1.15"]]),
    "elastons": (ELASTONS, [[]]),
    "solvers": (SOLVERS, [["--azimuth", "20", "--elevation", "12"]]),
    "others": (OTHERS, [[]]),
    "tutorial": (TUTORIAL, [[]]),
    "twisted_blocks": (
        [("", "fracture/twisted_von_mises", 19, [])],
        [["--azimuth", "15", "--elevation", "15"]],
    ),
}


def scene_file(scene: str, folder: Path) -> Path:
    """The tutorial's scene is the TOML blocks of its page, and is written into the folder."""
    if scene != "tutorial":
        return ROOT / "scenes" / f"{scene}.toml"
    shutil.copy(ROOT / "scenes" / "shape_matching" / "bunny.obj", folder)
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL)
    file = folder / "smash.toml"
    file.write_text("\n".join(blocks))
    return file


def shoot(pliant: str, shot: Shot, views: list[list[str]], pixels: tuple[int, int]) -> list[Image.Image]:
    """One run, drawn once with each list of options."""
    label, scene, frame, changes = shot
    with tempfile.TemporaryDirectory() as scratch:
        file, folder = scene_file(scene, Path(scratch)), f"{scratch}/out"
        run = [pliant, "run", str(file), "-o", folder, "--frames", str(frame), "--quiet"]
        subprocess.run(run + [word for change in changes for word in ("--set", change)], check=True)
        size = ["--width", str(pixels[0]), "--height", str(pixels[1]), "--samples", "9"]
        pictures = []
        for view in views:
            render = [pliant, "render", folder, "--first", str(frame), "--quiet", "--no-movie"]
            subprocess.run([*render, *size, *view], check=True)
            pictures.append(Image.open(f"{folder}/preview/frame_{frame:04}.png").convert("RGB"))
    ImageDraw.Draw(pictures[0]).text((10, 8), label, fill="white", font_size=18)
    return pictures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("sheets", nargs="*", default=list(SHEETS), help="which pictures; all by default")
    arguments = parser.parse_args()
    for name in arguments.sheets:
        shots, views = SHEETS[name]
        across = next(count for count in (4, 3, 2, 1) if len(shots) % count == 0)
        width, height = pixels = TILE if across > 1 else BANNER
        sheet = Image.new("RGB", (across * width, len(shots) // across * len(views) * height))
        for index, shot in enumerate(shots):
            pictures = shoot(arguments.pliant, shot, views, pixels)
            for row, picture in enumerate(pictures, index // across * len(views)):
                sheet.paste(picture, (index % across * width, row * height))
        sheet.save(ROOT / "docs" / "pictures" / f"{name}.jpg", quality=85)


if __name__ == "__main__":
    main()
