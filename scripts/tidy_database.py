"""Writes the compilation database that clang-tidy should use, and prints its files, largest first.

clang cannot parse the CUDA headers, so kernel files are linted as the emulator compiles them and nvcc's
commands are left out. Of the files that are compiled once per instruction set, one keeps all its commands:
they differ only in cpu/lanes.hpp, which all of them include.
"""

import json
import re
import sys
from pathlib import Path


def source_size(file: Path) -> int:
    """With the sources that it includes, if CMake made it to compile several at once."""
    included = re.findall(r'#include "(/.*\.cpp)"', file.read_text())
    return sum(path.stat().st_size for path in [file, *map(Path, included)])


def is_linted(entry: dict[str, str]) -> bool:
    instruction_set = re.search(r"PLIANT_INSTRUCTION_SET=(\w+)", entry["command"])
    if instruction_set and instruction_set[1] != "avx2":
        return entry["file"].endswith("cpu/decompositions.cpp")
    return " -x cu " not in entry["command"]


def main() -> None:
    source, folder = Path(sys.argv[1]), Path(sys.argv[2])
    commands = [entry for entry in json.loads(source.read_text()) if is_linted(entry)]
    folder.mkdir(exist_ok=True)
    (folder / "compile_commands.json").write_text(json.dumps(commands))
    for file in sorted({Path(entry["file"]) for entry in commands}, key=source_size, reverse=True):
        print(file)


if __name__ == "__main__":
    main()
