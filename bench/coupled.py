"""Times steps of fem, rigid, hair and cloth at sizes ten times apart, and frames of 47,600 hair segments."""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).parent.parent
STEP, STEPS = 2e-5, 100
HEAD = f"""
simulation = {{ cell_size = 0.01, fps = {1 / (STEP * STEPS)}, frames = 2, time_step = {STEP} }}
output = {{ formats = [] }}
materials.m = {{ density = 1000, youngs_modulus = 2e4, poisson_ratio = 0.3 }}
colliders = [{{ shape = {{ type = "plane", normal = [0, 1, 0] }}, friction = 0.5 }}]
"""


def body(solver: str, low: list[float], high: list[float], more: str = "") -> str:
    shape = f'shape = {{ type = "box", min = {low}, max = {high} }}'
    return f'[[bodies]]\nsolver = "{solver}"\nmaterial = "m"\n{shape}\n{more}\n'


def slab(tiles: int) -> str:
    return body("fem", [0, 0, 0], [0.1 * tiles, 0.1, 0.2])


def implicit_slab(tiles: int) -> str:
    return slab(tiles) + 'integrator = "implicit"\n'


def bricks(tiles: int) -> str:
    corners = [(0.06 * (k // 8), 0.05 * (k % 2), 0.06 * (k // 2 % 4)) for k in range(16 * tiles)]
    return "".join(body("rigid", [x, y, z], [x + 0.05, y + 0.05, z + 0.05]) for x, y, z in corners)


def fur(tiles: int) -> str:
    grow = f"grow = {{ count = {1000 * tiles}, length = 0.1, towards = [0, 1, 0], spread = 5 }}"
    return body("hair", [0, -0.01, 0], [0.1 * tiles, 0.001, 0.1], f"radius = 1e-4\n{grow}")


def sheets(tiles: int) -> str:
    return "".join(body("cloth", [0, y, 0], [0.25 * tiles, y + 0.002, 0.6]) for y in (0, 0.002))


# Each makes a scene of so many like tiles, all of them in contact.
CASES: dict[str, Callable[[int], str]] = {
    "fem": slab,
    "fem, implicit": implicit_slab,
    "rigid": bricks,
    "hair": fur,
    "cloth": sheets,
}


def run(pliant: str, scene: Path, *options: str) -> tuple[float, int, int, int]:
    """Seconds, steps, vertex-steps and frames."""
    with tempfile.TemporaryDirectory() as folder:
        command = [pliant, "run", str(scene), "-o", folder, "--backend", "cpu", "--quiet"]
        subprocess.run([*command, *options], check=True)
        record = json.loads(Path(folder, "run.json").read_text())
    return record["simulate_seconds"], record["steps"], record["particle_steps"], record["frames"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pliant", help="the pliant program")
    parser.add_argument("--frames", type=int, default=8, help="of the hair tubes; 0 leaves them out")
    arguments = parser.parse_args()
    print(f"{'solver':16}{'vertices':>18}{'ms per step':>18}{'ns per vertex':>18}{'ratio':>8}")
    for name, make in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            scene = Path(folder, "scene.toml")
            runs = []
            for tiles in (2, 20):
                scene.write_text(HEAD + make(tiles))
                runs.append(run(arguments.pliant, scene))
        sizes = "".join(f"{work // steps:9}" for _, steps, work, _ in runs)
        times = "".join(f"{1e3 * seconds / steps:9.2f}" for seconds, steps, _, _ in runs)
        small, large = (1e9 * seconds / work for seconds, _, work, _ in runs)
        print(f"{name:16}{sizes}{times}{small:9.0f}{large:9.0f}{large / small:8.2f}", flush=True)
    if arguments.frames > 0:
        tubes = ROOT / "scenes" / "contact" / "hair_tubes.toml"
        seconds, steps, _, frames = run(arguments.pliant, tubes, "--frames", str(arguments.frames))
        print(f"hair tubes: {seconds / frames:.1f} s and {steps // frames} steps a frame, for {frames}")


if __name__ == "__main__":
    main()
