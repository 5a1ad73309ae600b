"""Writes the compilation database that clang-tidy should use, and prints its files, largest first.

clang cannot parse the CUDA headers, so kernel files are linted as the emulator compiles them and nvcc's
commands are left out. A file that is compiled once per instruction set keeps all its commands.
"""

import json
import sys
from pathlib import Path


def main() -> None:
    source, folder = Path(sys.argv[1]), Path(sys.argv[2])
    commands = [entry for entry in json.loads(source.read_text()) if " -x cu " not in entry["command"]]
    folder.mkdir(exist_ok=True)
    (folder / "compile_commands.json").write_text(json.dumps(commands))
    for file in sorted({Path(entry["file"]) for entry in commands}, key=lambda path: -path.stat().st_size):
        print(file)


if __name__ == "__main__":
    main()
