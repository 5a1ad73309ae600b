"""docs/scene.md has every key and value that the program accepts, in the section of its table.

The names come from the program: it is given nonsense in each place, and answers with the valid choices.
"""

import re

import pytest
from manual import FENCED, ROOT, sections, without_blocks
from program import BALL, NONSENSE, choices

SECTIONS = sections(ROOT / "docs" / "scene.md")
ODD = {NONSENSE: 1}
ROD = {"type": "cylinder", "start": [0, 0, 0], "end": [0, 0.1, 0], "radius": 0.01}


def body(**keys):
    return {"bodies": [BALL | keys]}


def collider(**keys):
    return {"colliders": [{"shape": BALL["shape"]} | keys]}


#: Each table's section, and a scene with an unknown key in that table.
TABLES = {
    "simulation": {"simulation": ODD},
    "domain": {"domain": ODD},
    "materialsname": {"materials": {"jelly": ODD}},
    "bodies": body(**ODD),
    "hair": body(solver="hair", radius=0.001, grow=ODD),
    "parts": {"bodies": [{"solver": "elastons", "material": "jelly", "parts": [ODD]}]},
    "pouring": body(emit=ODD),
    "colliders": collider(**ODD),
    "grips": {"grips": [ODD]},
    "kill_volumes": {"kill_volumes": [ODD]},
    "motion": collider(motion=ODD),
    "motion/keyframes": collider(motion={"keyframes": [ODD]}),
    "output": {"output": ODD},
}

#: Each key whose choices are listed in its own row, and a scene with an unknown choice.
ROWS = {
    "simulation/integrator": {"simulation": {"cell_size": 0.02, "integrator": NONSENSE}},
    "domain/boundary": {"domain": {"min": [0, 0, 0], "max": [1, 1, 1], "boundary": NONSENSE}},
    "materialsname/elasticity": {"materials": {"jelly": {"elasticity": NONSENSE}}},
    "materialsname/plasticity": {"materials": {"jelly": {"plasticity": NONSENSE}}},
    "bodies/solver": body(solver=NONSENSE),
    "bodies/sampling": body(sampling=NONSENSE),
    "bodies/integrator": body(solver="fem", integrator=NONSENSE),
    "bodies/hinge": body(solver="rigid", hinge=ODD),
    "bodies/rest_shape": body(solver="hair", shape=ROD, rest_shape=NONSENSE),
    "bodies/order": body(solver="elastons", order=NONSENSE),
    "colliders/contact": collider(contact=NONSENSE),
    "output/formats": {"output": {"formats": [NONSENSE]}},
    "output/attributes": {"output": {"attributes": [NONSENSE]}},
}
PRESET = {"materials": {"jelly": {"preset": NONSENSE}}}


def code_words(text):
    return {word for span in re.findall(r"`([^`\n]+)`", text) for word in re.findall(r"\w+", span)}


def rows(section):
    """The cells of each row of the section's tables."""
    return [line.split("|")[1:-1] for line in SECTIONS[section].splitlines() if line.startswith("|")]


def row_of(section, key):
    found = [cells for cells in rows(section) if key in code_words(cells[0])]
    assert found, f"'{key}' has no row under #{section}"
    return found[0]


def documented_keys(section):
    """A section with a table of keys must give each a row or an example. Any other need only name them."""
    text = SECTIONS[section]
    shown = {key for _, block in FENCED.findall(text) for key in re.findall(r"(\w+) *=", block)}
    if any(cells[0].strip().startswith("Key") for cells in rows(section)):
        named = {key for cells in rows(section) for key in code_words(cells[0])}
        return named | (shown & {"keyframes"})
    return shown | code_words(without_blocks(text))


@pytest.fixture(scope="module")
def accepted(tmp_path_factory):
    """What the program accepts in each place."""
    folder = tmp_path_factory.mktemp("probes")
    probes = TABLES | ROWS | {"top": ODD, "preset": PRESET, "type": body(shape={"type": NONSENSE})}
    found = {place: choices(scene, folder) for place, scene in probes.items()}
    for kind in found["type"]:
        shape = {"type": kind} | ODD
        owner = {"points": body(shape=shape), "strands": body(solver="hair", radius=0.001, shape=shape)}
        found[f"shapes/{kind}"] = choices(owner.get(kind, collider(shape=shape)), folder)
    return found


@pytest.mark.parametrize("table", TABLES)
def test_every_key_of_the_table_is_documented(table, accepted):
    assert accepted[table] - documented_keys(table.partition("/")[0]) == set()


@pytest.mark.parametrize("place", ROWS)
def test_every_choice_is_in_the_row_of_its_key(place, accepted):
    assert accepted[place] - code_words("|".join(row_of(*place.split("/")))) == set()


def test_every_table_has_a_section(accepted):
    headings = {anchor.removesuffix("name") for anchor in SECTIONS}
    assert accepted["top"] - headings - documented_keys("scene-files") == set()


def test_every_preset_is_named(accepted):
    prose = re.sub(r"^\|.*", "", SECTIONS["materialsname"], flags=re.MULTILINE)
    assert accepted["preset"] - code_words(prose) == set()


def test_every_shape_has_a_row_with_its_keys(accepted):
    missing = {
        kind: accepted[f"shapes/{kind}"] - {"type"} - code_words(row_of("shapes", kind)[1])
        for kind in accepted["type"]
    }
    assert {kind: keys for kind, keys in missing.items() if keys} == {}


def test_the_probes_reach_every_list_of_names_in_the_reader(accepted):
    """A new table or choice fails here until it has a probe above."""
    sources = [file for file in (ROOT / "host" / "scene").glob("*.cpp") if file.name != "names.cpp"]
    lists = [
        names for file in sources for names in re.findall(r'\{\s*"\w+"(?:,\s*"\w+")+\s*\}', file.read_text())
    ]
    assert len(lists) >= len(TABLES)
    listed = {name for names in lists for name in re.findall(r"\w+", names)}
    assert listed - set().union(*accepted.values()) == set()
