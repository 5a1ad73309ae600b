"""Writes the compilation database that clang-tidy should use, and prints its files, largest first.

clang cannot parse the CUDA headers, so kernel files are linted as the emulator compiles them and nvcc's
commands are left out. Of the files that are compiled once per instruction set, one keeps all its commands:
they differ only in cpu/lanes.hpp, which all of them include. Files that a target compiles one by one are
linted together, as most of the time goes on the headers that they share.
"""

import json
import re
import sys
from pathlib import Path


def source_size(file: Path) -> int:
    """With the sources that it includes, if CMake made it to compile several at once."""
    included = re.findall(r'#include "(/.*\.(?:cpp|cu))"', file.read_text())
    return sum(path.stat().st_size for path in [file, *map(Path, included)])


def is_linted(entry: dict[str, str]) -> bool:
    instruction_set = re.search(r"PLIANT_INSTRUCTION_SET=(\w+)", entry["command"])
    if instruction_set and instruction_set[1] != "avx2":
        return entry["file"].endswith("cpu/decompositions.cpp")
    return " -x cu " not in entry["command"]


def join_targets(commands: list[dict[str, str]], folder: Path) -> list[dict[str, str]]:
    alike: dict[str, list[dict[str, str]]] = {}
    for entry in commands:
        flags = entry["command"].split(" -o ")[0]
        alike.setdefault(entry["file"] if "/Unity/" in entry["file"] else flags, []).append(entry)
    joined = []
    for flags, entries in alike.items():
        if len(entries) == 1:
            joined.append(entries[0])
            continue
        file = folder.resolve() / f"joined_{len(joined)}.cxx"
        file.write_text("".join(f'#include "{entry["file"]}"\n' for entry in entries))
        joined.append({**entries[0], "file": str(file), "command": f"{flags} -c {file}"})
    return joined


def main() -> None:
    source, folder = Path(sys.argv[1]), Path(sys.argv[2])
    folder.mkdir(exist_ok=True)
    commands = join_targets([entry for entry in json.loads(source.read_text()) if is_linted(entry)], folder)
    (folder / "compile_commands.json").write_text(json.dumps(commands))
    for file in sorted({Path(entry["file"]) for entry in commands}, key=source_size, reverse=True):
        print(file)


if __name__ == "__main__":
    main()
