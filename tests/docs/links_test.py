"""Every link in the manual leads somewhere, and every page and picture can be reached."""

import re
from urllib.parse import unquote

import pytest
from manual import PAGES, README, ROOT, sections, without_blocks


def links(page):
    """The file and the anchor of each relative link and picture."""
    prose = re.sub(r"`[^`\n]*`", "", without_blocks(page.read_text()))
    forms = r"\]\(([^)\s]+)|^\[[^\]]+\]: +(\S+)|(?:src|href)=\"([^\"]+)"
    targets = ["".join(groups) for groups in re.findall(forms, prose, re.MULTILINE)]
    parts = [unquote(target).partition("#") for target in targets if not re.match(r"[a-z]+:", target)]
    return [((page.parent / path).resolve() if path else page.resolve(), anchor) for path, _, anchor in parts]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_resolves(page):
    broken = [
        f"{file.name}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in sections(file))
    ]
    assert broken == []


def test_the_readme_links_to_every_page():
    linked = {file for file, _ in links(README)}
    assert [page.name for page in PAGES if page != README and page.resolve() not in linked] == []


def test_every_picture_is_shown():
    linked = {file for page in PAGES for file, _ in links(page)}
    pictures = list((ROOT / "docs" / "pictures").iterdir())
    assert pictures
    assert [picture.name for picture in pictures if picture.resolve() not in linked] == []


def test_the_gallery_names_every_scene():
    gallery = (ROOT / "docs" / "gallery.md").read_text()
    scenes = [str(scene.relative_to(ROOT)) for scene in (ROOT / "scenes").rglob("*.toml")]
    assert scenes
    assert [scene for scene in scenes if scene not in gallery] == []
