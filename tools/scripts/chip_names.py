"""Fails if code names a chip outside that chip's own files. Usage: chip_names.py FILE...

A chip's own files have its part number in their path. Comments may name any chip, and so may a
string that is a sentence or an example, not a name to look up.
"""
import re
import sys
from pathlib import Path

PART_NUMBER = re.compile(r"is3\d[a-z]{2}\d", re.IGNORECASE)
# A register or field that is looked up by a fixed name is a chip's, too.
FIXED_NAME = re.compile(r'\b(?:\w+_named|cli_registers)\([^();]*"\w+"')
STRING = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
TOKENS = {".py": re.compile(rf'(?P<comment>#[^\n]*|""".*?""")|{STRING}', re.DOTALL),
          ".c": re.compile(rf"(?P<comment>//[^\n]*|/\*.*?\*/)|{STRING}", re.DOTALL)}


def unless_for_people(token: re.Match[str]) -> str:
    for_people = token["comment"] is not None or " " in token[0] or "=" in token[0]
    return "\n" * token[0].count("\n") if for_people else token[0]


def offences(path: Path) -> list[str]:
    if PART_NUMBER.search(str(path)):
        return []
    tokens = TOKENS.get(path.suffix, TOKENS[".c"])
    code = tokens.sub(unless_for_people, path.read_text(encoding="utf-8"))
    return [f"{path}:{number}: {line.strip()}" for number, line in enumerate(code.split("\n"), 1)
            if PART_NUMBER.search(line) or FIXED_NAME.search(line)]


def main(files: list[str]) -> int:
    found = [offence for file in files for offence in offences(Path(file))]
    if found:
        print("These lines know a chip. Put the fact in its description, and take that from the "
              "catalog:", *found, sep="\n  ", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
