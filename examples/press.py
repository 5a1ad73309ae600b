"""Lowers a plate on a ring of jelly until the ring pushes back with 2 N."""

import numpy as np

import pliant

cube = 0.004 * np.mgrid[-12:13, -12:13, -3:4].reshape(3, -1).T
ring = cube[abs(np.hypot(cube[:, 0], cube[:, 1]) - 0.035) < 0.012]

scene = pliant.Scene.from_dict(
    {
        "simulation": {"cell_size": 0.008, "fps": 100, "frames": 40, "gravity": [0, 0, 0]},
        "bodies": [{"name": "ring", "material": "jelly", "shape": {"type": "points", "positions": ring}}],
        "colliders": [
            {"name": "plate", "shape": {"type": "plane", "point": [0, 0.047, 0], "normal": [0, -1, 0]}},
            {"name": "floor", "shape": {"type": "plane", "point": [0, -0.047, 0], "normal": [0, 1, 0]}},
        ],
    }
)
simulation = pliant.Simulation(scene)
while simulation.frame < scene.frames and simulation.forces()["plate"][1] < 2:
    simulation.move_collider("plate", [0, -0.001 * (simulation.frame + 1), 0])
    simulation.advance_frame()
simulation.save("pressed.pliant")

later = pliant.Simulation.restore(scene, "pressed.pliant")
print(len(later.points("ring").positions), "points, pressed by", later.frame, "mm")
