"""Links each row of test/cross/footprints.ini, and reports its flash, state and deepest stack."""

import argparse
import configparser
import fnmatch
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import doc_block
import stack_depth

ROWS = Path("test/cross/footprints.ini")
PAGE = Path("docs/size.md")
PART_NUMBER = re.compile(r"is3\d[a-z]{2}\d+[a-z]?")


class Symbol(NamedTuple):
    name: str
    address: int
    size: int
    is_function: bool
    is_public: bool


@dataclass
class Row:
    spec: configparser.SectionProxy
    chip: str

    def text(self, key: str) -> str:
        """A key with the chip's name behind it goes before the plain one."""
        text = self.spec.get(f"{key}_{self.chip}", self.spec.get(key, ""))
        return text.format(chip=self.chip, CHIP=self.chip.upper())

    def __str__(self) -> str:
        return f"{self.spec.name} {self.chip}".strip()


@dataclass
class Footprint:
    flash: int
    runtime: int
    state: int
    chain: list[stack_depth.Function]
    symbols: list[Symbol]


def run(*command: str, text: str = "") -> str:
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed")
    return done.stdout


def refuse_other_chips(row: Row, files: list[str]) -> None:
    """Firmware for one chip links no file of another, nor any that the row calls foreign."""
    chips = {match[0] for file in files if (match := PART_NUMBER.match(file))}
    if row.chip and chips != {row.chip}:
        sys.exit(f"{row}: links files of {sorted(chips)}")
    for pattern in row.text("foreign").split():
        if found := fnmatch.filter(files, pattern):
            sys.exit(f"{row}: links {found[0]}.c, which is for other chips")


class Library:
    def __init__(self, prefix: str, compiler: str, objects: list[str], scratch: Path) -> None:
        self.prefix, self.compiler, self.scratch = prefix, shlex.split(compiler), scratch
        self.archive = str(scratch / "library.a")
        run(prefix + "ar", "qcs", self.archive, *objects)
        symbols = self.symbols(self.archive)
        self.own = {symbol.name for symbol in symbols}
        self.public = sorted(symbol.name for symbol in symbols if symbol.is_public)
        self.types = stack_depth.Types(
            Path(name).with_suffix(".tree").read_text(encoding="utf-8") for name in objects)

    def symbols(self, file: str) -> list[Symbol]:
        found = re.findall(r": ([0-9a-f]{8}) +(\w+) (FUNC|OBJECT) +(\w+) +(\w+) +\d+ (\S+)",
                           run(self.prefix + "readelf", "-sW", file))
        return [Symbol(name, int(value, 16) & ~(kind == "FUNC"), int(size, 0), kind == "FUNC",
                       (binding, visibility) == ("GLOBAL", "DEFAULT"))
                for value, size, kind, binding, visibility, name in found]

    def states(self, rows: list[Row], headers: list[str]) -> list[int]:
        source = [f"#include <{header}>" for header in headers]
        source += [f"const size_t state_{i} = {row.text('state')};" for i, row in enumerate(rows)]
        assembly = run(*self.compiler, "-S", "-xc", "-", "-o-", text="\n".join(source) + "\n")
        sizes = dict(re.findall(r"^state_(\d+):\s+\.word\s+(\d+)", assembly, re.M))
        return [int(sizes[str(i)]) for i in range(len(rows))]

    def roots(self, row: Row) -> set[str]:
        for pattern in row.text("calls").split():
            if not fnmatch.filter(self.public, pattern):
                sys.exit(f"{ROWS}: {row}: the library has no public {pattern}")
        named = {name for pattern in f"{row.text('calls')} {row.text('optional')}".split()
                 for name in fnmatch.filter(self.public, pattern)}
        return named - set(row.text("not").split())

    def measure(self, row: Row, state: int) -> Footprint:
        roots, image = self.roots(row), str(self.scratch / "image.elf")
        trace = run(*self.compiler, "--specs=nano.specs", "-nostartfiles",
                    "-Wl,--gc-sections,-e,0,-q,-t,-t",
                    *(f"-Wl,-u,{name}" for name in sorted(roots)), self.archive, "-o", image)
        refuse_other_chips(row, re.findall(r"library\.a\)(\w+)\.o", trace))
        code, data = run(self.prefix + "size", image).splitlines()[1].split()[:2]
        symbols = self.symbols(image)
        functions = [symbol for symbol in symbols if symbol.is_function]
        pointers = {int(value, 16) & ~1 for value in re.findall(
            r"R_ARM_ABS32 +([0-9a-f]{8}) +\w", run(self.prefix + "readelf", "-rW", image))}
        program = stack_depth.Program(
            [function[:3] for function in functions],
            run(self.prefix + "objdump", "-d", "--no-show-raw-insn", image),
            {each.address for each in functions if each.name in self.own} & pointers, self.types)
        chain = program.deepest(each.address for each in functions if each.name in roots)
        distinct = list({symbol.address: symbol for symbol in symbols if symbol.size}.values())
        runtime = sum(symbol.size for symbol in distinct if symbol.name not in self.own)
        return Footprint(int(code) + int(data), runtime, state, chain, distinct)


def read_rows(words: list[str]) -> list[Row]:
    specs = configparser.ConfigParser(interpolation=None)
    specs.read_string(ROWS.read_text(encoding="utf-8"))
    rows = [Row(specs[name], chip) for name in specs.sections()
            for chip in specs[name].get("chips", "").split() or [""]]
    chosen = [row for row in rows if all(word.lower() in str(row).lower() for word in words)]
    if not chosen:
        sys.exit("No row has all these words. The rows are:\n  " + "\n  ".join(map(str, rows)))
    return chosen


def figures(measured: list[tuple[Row, Footprint]]) -> str:
    lines: list[list[str]] = []
    for row, footprint in measured:
        values = {"flash": footprint.flash, "state": footprint.state,
                  "stack": stack_depth.depth(footprint.chain)}
        excess = {key: value - row.spec.getint(f"{key}_budget", value)
                  for key, value in values.items()}
        lines.append([row.spec.name, row.chip.upper(), str(footprint.flash),
                      str(footprint.runtime), str(values["state"]), str(values["stack"]),
                      ", ".join(f"{key} +{over}" for key, over in excess.items() if over > 0)])
    return doc_block.table(
        ["Role", "Chip", "Flash:", "Runtime:", "State:", "Stack:", "Over budget"], lines)


def definitions(rows: list[Row]) -> str:
    def code(text: str) -> str:
        return f"`{re.sub('{chip}', 'CHIP', text, flags=re.I)}`"

    def links(spec: configparser.SectionProxy) -> str:
        calls = ", ".join(map(code, f"{spec['calls']} {spec.get('optional', '')}".split()))
        return calls + "".join(f"; for the {key.removeprefix('not_').upper()} not {code(spec[key])}"
                               for key in spec if key.startswith("not_"))

    def states(spec: configparser.SectionProxy) -> str:
        return code(spec["state"]) + "".join(
            f"; for the {key.removeprefix('state_').upper()} {code(spec[key])}"
            for key in spec if PART_NUMBER.match(key.removeprefix("state_")))

    specs = {row.spec.name: row.spec for row in rows}
    return doc_block.table(["Role", "Links", "State"], [
        [name, links(spec), states(spec)] for name, spec in specs.items()])


def details(footprint: Footprint) -> str:
    largest = sorted(footprint.symbols, key=lambda symbol: -symbol.size)
    return "\n".join(["", "Flash, by symbol:",
                      *(f"{symbol.size:6} {symbol.name}" for symbol in largest),
                      "", "Stack, along the deepest calls:",
                      *(f"{each.frame:6} {each.names[0]}" for each in footprint.chain)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["show", "update", "check"])
    parser.add_argument("--row", default="", help="only the rows that have all these words")
    parser.add_argument("--prefix", required=True, help="of the binutils")
    parser.add_argument("--compiler", required=True, help="the command that made the objects")
    parser.add_argument("--headers", nargs="+", required=True)
    parser.add_argument("--objects", nargs="+", required=True)
    arguments = parser.parse_args()

    rows = read_rows(arguments.row.split() if arguments.action == "show" else [])
    measured = []
    with tempfile.TemporaryDirectory() as scratch:
        library = Library(arguments.prefix, arguments.compiler, arguments.objects, Path(scratch))
        for row, state in zip(rows, library.states(rows, arguments.headers)):
            try:
                measured.append((row, library.measure(row, state)))
            except stack_depth.Unbounded as cause:
                sys.exit(f"{row}: the stack has no bound: {cause}")

    print(figures(measured), end="")
    if len(measured) == 1:
        print(details(measured[0][1]))
    version = run(library.compiler[0], "-dumpversion").strip()
    blocks = {"footprints": f"{figures(measured)}\nBytes, with arm-none-eabi-gcc {version}.\n",
              "rows": definitions(rows)}
    if arguments.action == "update":
        doc_block.update(PAGE, blocks)
    elif arguments.action == "check":
        doc_block.check(PAGE, blocks, "make size-update")


if __name__ == "__main__":
    main()
