"""Fails if object files use each other's symbols in a circle. Usage: circles.py NM OBJECT..."""
import graphlib
import subprocess
import sys
from collections import defaultdict

Uses = dict[str, dict[str, str]]  # For a file, the others that it needs, and one symbol of each.


def read_uses(nm: str, objects: list[str]) -> Uses:
    listing = subprocess.run([nm, "--extern-only", "--print-file-name", "--portability", *objects],
                             capture_output=True, check=True, text=True).stdout
    symbols = [(file, *rest.split()[:2])
               for file, rest in (line.rsplit(": ", 1) for line in listing.splitlines())]
    homes = {name: file for file, name, letter in symbols if letter != "U"}
    uses: Uses = defaultdict(dict)
    for file, name, letter in symbols:
        if letter == "U" and name in homes:
            uses[file][homes[name]] = name
    return uses


def find_circle(uses: Uses) -> list[str]:
    """Files of which each uses the next, ending with the first again. Empty if there are none."""
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def main(nm: str, objects: list[str]) -> int:
    uses = read_uses(nm, objects)
    count = 0
    while circle := find_circle(uses):
        count += 1
        print("These files use each other. Move what they share below them:", file=sys.stderr)
        for user, used in zip(circle, circle[1:]):
            print(f"  {user} needs {uses[user].pop(used)} of {used}", file=sys.stderr)
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
