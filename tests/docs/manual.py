"""Reads the manual's Markdown."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]

FENCED = re.compile(r"^ *```(\w*)[^\n]*\n(.*?)^ *``` *$", re.MULTILINE | re.DOTALL)
HEADING = re.compile(r"^#+ +(.+)$", re.MULTILINE)


@dataclass
class Block:
    page: Path
    line: int
    language: str
    text: str

    def __str__(self):
        return f"{self.page.name}:{self.line}"


def blocks(page):
    text = page.read_text()
    return [
        Block(page, text.count("\n", 0, found.start()) + 1, found[1], textwrap.dedent(found[2]))
        for found in FENCED.finditer(text)
    ]


def without_blocks(text):
    """Blanks the fenced blocks, and keeps every other character where it is."""
    return FENCED.sub(lambda found: " " * len(found[0]), text)


def sections(page):
    """Each heading's anchor, as GitHub makes it, with the text up to the next heading."""
    text = page.read_text()
    headings = list(HEADING.finditer(without_blocks(text)))
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    found = {}
    for heading, end in zip(headings, ends, strict=True):
        title = re.sub(r"\]\([^)]*\)", "", heading[1]).strip().lower()
        anchor = stem = re.sub(r"[^\w\- ]", "", title).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{stem}-{repeats}"
        found[anchor] = text[heading.end() : end]
    return found
