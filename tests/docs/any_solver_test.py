"""scenes/any_solver.toml under each solver for solids, against the theory of beams."""

import tomllib

import numpy as np
import pytest
from manual import ROOT
from program import run

SCENE = ROOT / "scenes" / "any_solver.toml"
DENSITY, GRAVITY = 1000, 9.81  # The jelly preset's and the default, as the manual gives them.
#: As docs/solvers.md states them.
TOLERANCES = {
    "mpm": 0.2,
    "lagrangian": 0.05,
    "embedding": 0.2,
    "shape_matching": 0.2,
    "elastons": 0.05,
    "fem": 0.05,
}


def beam_sag(gravity=GRAVITY):
    """How far the centre of mass sinks, for a cantilever that bends far, shears and stretches.

    With the slope a and the weight W beyond a section, the section moves on along its normal by
    1 + W sin a / EA and across it by W cos a / kGA, and EI a' is the moment of that weight.
    """
    scene = tomllib.loads(SCENE.read_text())
    box, jelly = scene["bodies"][0]["shape"], scene["materials"]["jelly"]
    whole, depth, _ = np.subtract(box["max"], box["min"])
    free = box["max"][0] - scene["grips"][0]["shape"]["max"][0]
    young, poisson = jelly["youngs_modulus"], jelly["poisson_ratio"]
    shear = 5 / 6 * young / (2 + 2 * poisson)

    count = 2000
    piece = free / count
    weight = DENSITY * gravity * piece * (np.arange(count, 0, -1) - 0.5)  # For each m² of section.

    def integral(values):
        return piece * (np.cumsum(values) - values / 2)

    slope = np.zeros(count)
    for _ in range(100):
        along, across = 1 + weight * np.sin(slope) / young, weight * np.cos(slope) / shear
        reach = along * np.cos(slope) - across * np.sin(slope)
        drop = along * np.sin(slope) + across * np.cos(slope)
        moment = integral((weight * reach)[::-1])[::-1]
        slope = (slope + integral(moment) / (young * depth**2 / 12)) / 2
    return integral(drop).mean() * free / whole


def test_the_theory_is_timoshenkos_under_a_light_load():
    load, length = DENSITY * 1e-3, 0.192
    bending = load * length**4 / (20 * 7e4 * 0.06**2 / 12)
    shearing = load * length**2 / (3 * 5 / 6 * 7e4 / 2.6)
    assert beam_sag(1e-3) == pytest.approx((bending + shearing) * length / 0.216, rel=1e-4)


@pytest.mark.parametrize("solver", TOLERANCES)
def test_the_beam_comes_to_rest_where_theory_puts_it(solver, tmp_path):
    record, rows = run(SCENE, tmp_path, f"bodies.beam.solver={solver}", "output.formats=[]")
    sags = [rows[0]["com_y"] - row["com_y"] for row in rows]
    assert record["bodies"][0]["solver"] == solver
    assert sags[-1] == pytest.approx(beam_sag(), rel=TOLERANCES[solver])
    assert sags[-2] == pytest.approx(sags[-1], rel=0.02)
