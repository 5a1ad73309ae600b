"""Makes the pictures of scenes and presets in docs/pictures. It needs Pillow, which comes with matplotlib."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

ROOT = Path(__file__).parent.parent
WIDTH, HEIGHT = 400, 260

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


def shoot(pliant: str, shot: Shot) -> Image.Image:
    label, scene, frame, changes = shot
    with tempfile.TemporaryDirectory() as folder:
        run = [pliant, "run", f"{ROOT}/scenes/{scene}.toml", "-o", folder, "--frames", str(frame), "--quiet"]
        subprocess.run(run + [word for change in changes for word in ("--set", change)], check=True)
        size = ["--width", str(WIDTH), "--height", str(HEIGHT), "--samples", "9"]
        subprocess.run([pliant, "render", folder, "--first", str(frame), "--quiet", *size], check=True)
        picture = Image.open(f"{folder}/preview/frame_{frame:04}.png").convert("RGB")
    ImageDraw.Draw(picture).text((10, 8), label, fill="white", font_size=18)
    return picture


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    pliant = parser.parse_args().pliant
    for name, shots in (("presets", PRESETS), ("scenes", SCENES)):
        sheet = Image.new("RGB", (4 * WIDTH, len(shots) // 4 * HEIGHT))
        for index, shot in enumerate(shots):
            sheet.paste(shoot(pliant, shot), (index % 4 * WIDTH, index // 4 * HEIGHT))
        sheet.save(ROOT / "docs" / "pictures" / f"{name}.jpg", quality=85)


if __name__ == "__main__":
    main()
