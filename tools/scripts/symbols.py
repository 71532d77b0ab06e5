"""Proves from their symbol tables what the objects of the bare-metal folders need and hold.

They hold nothing writable. From outside they need only the four mem functions, and the compiler's
helpers other than those for floating point. A protocol needs only lumicore/ and itself.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path
from typing import Iterator

MEM_FUNCTIONS = {"memcpy", "memmove", "memset", "memcmp"}
FLOATING_POINT = re.compile(r"__aeabi_(c?[fd]|u?[il]2[fd])|[sdt]f(\d|[sdt]i|$)")
USES_ALL_FOLDERS = "lumisniff"


def output(*command: str) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def symbols(prefix: str, files: list[str]) -> list[tuple[str, str, str]]:
    """The file, name and nm's letter of each external symbol."""
    return re.findall(r"^(.*): (\S+) (\w)", output(prefix + "nm", "-APg", *files), re.M)


def writable(prefix: str, objects: list[str]) -> Iterator[str]:
    for text in output(prefix + "objdump", "-hw", *objects).split("\n\n"):
        if heading := re.match(r"\n?(.*): +file format", text):
            file = heading[1]
        for name, size, flags in re.findall(r"^ *\d+ (\S+) +(\w+) .* 2\*\*\d+ +(.*)$", text, re.M):
            if int(size, 16) != 0 and "ALLOC" in flags and "READONLY" not in flags:
                yield f"{file}: holds writable data in {name}"


def faults(prefix: str, libgcc: str, objects: list[str]) -> Iterator[str]:
    helpers = {name for _, name, letter in symbols(prefix, [libgcc])
               if letter != "U" and not FLOATING_POINT.search(name)}
    found = symbols(prefix, objects)
    homes = {name: Path(file).parent.name for file, name, letter in found if letter not in "Uwv"}
    for file, name, letter in found:
        folder = Path(file).parent.name
        if letter == "C":
            yield f"{file}: holds writable data in {name}"
        elif name not in homes and name not in MEM_FUNCTIONS | helpers:
            yield f"{file}: needs {name}"
        elif homes.get(name, folder) not in (folder, "lumicore") and folder != USES_ALL_FOLDERS:
            yield f"{file}: needs {name} of {homes[name]}/"
    yield from writable(prefix, objects)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefix", help="of the binutils")
    parser.add_argument("libgcc")
    parser.add_argument("objects", nargs="+")
    arguments = parser.parse_args()
    found = list(faults(arguments.prefix, arguments.libgcc, arguments.objects))
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
