"""Draws small faults for the protocols' sources, blind to whether anything would catch them."""

import configparser
import hashlib
import itertools
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

PROTOCOLS = ("lumibus", "vsb", "i2cmap")
LIST = Path("fuzz/mutants.ini")

# For each kind of slip: a pattern in a line as clang-format lays it out, and what replaces it.
SLIPS = {
    "bound": [(" < ", " <= "), (" <= ", " < "), (" > ", " >= "), (" >= ", " > ")],
    "logic": [(" && ", " || "), (r" \|\| ", " && "), (" == ", " != "), (" != ", " == ")],
    "lost check": [(r"\bif \((.*)\) \{$", r"if (0 && (\1)) {")],
    "lost statement": [
        (r"^( +)(?!return)[\w*][\w.>\[\]-]*(\(.*\)| [-+|&^]?= .*|\+\+|--);$", r"\1;")],
    "off by one": [(r" [-+] 1U?\b", "")],
    "operator": [(r" \+ ", " - "), (" - ", " + "), (" << ", " >> "), (" >> ", " << "),
                 (r" \| ", " & "), (" & ", " | "), (r" \|= ", " = "), (r" \+= ", " = ")],
    "constant": [(r"\b0x[0-9A-F]+U?\b", r"(\g<0> ^ 1)")],
}


@dataclass(frozen=True)
class Fault:
    name: str  # A drawn one keeps its name until its own line changes.
    kind: str
    path: Path
    line: int
    before: str
    after: str

    def applied(self) -> str:
        lines = self.path.read_text().split("\n")
        lines[self.line - 1] = self.after
        return "\n".join(lines)


def digest(*parts: object) -> str:
    return hashlib.sha256(" ".join(map(str, parts)).encode()).hexdigest()


def sources(protocol: str) -> list[Path]:
    """All that runs in firmware. The *_info files only put things into words."""
    paths = [*Path(protocol).glob("*.c"), *Path(protocol).glob("internal/*.h")]
    return sorted(path for path in paths if not path.stem.endswith("_info"))


def candidates(protocol: str, kind: str) -> Iterator[Fault]:
    for path in sources(protocol):
        lines = path.read_text().split("\n")
        for index, line in enumerate(lines):
            code = line.partition("//")[0].rstrip()
            if not code.startswith("    ") or "_Static_assert" in code:
                continue
            for pattern, replacement in SLIPS[kind]:
                for match in re.finditer(pattern, code):
                    after = code[:match.start()] + match.expand(replacement) + code[match.end():]
                    name = digest(path, code, after, lines[:index].count(line))[:6]
                    yield Fault(name, kind, path, index + 1, code, after)


def drawn(protocol: str, seed: int) -> Iterator[Fault]:
    """Every kind in turn, each in an order that depends on the seed alone."""
    queues = [sorted(candidates(protocol, kind), key=lambda fault: digest(seed, fault.name))
              for kind in SLIPS]
    return (fault for turn in itertools.zip_longest(*queues) for fault in turn if fault)


def read_list() -> configparser.ConfigParser:
    entries = configparser.ConfigParser(interpolation=None)
    entries.read_string(LIST.read_text())
    return entries


def chosen(protocol: str) -> Iterator[Fault]:
    """The protocol's classic mistakes, which no pattern would make."""
    for name, entry in read_list().items():
        if entry.get("file", "").startswith(f"{protocol}/"):
            path = Path(entry["file"])
            places = [(index, line) for index, line in enumerate(path.read_text().split("\n"))
                      if entry["before"] in line][entry.getint("skip", 0):]
            if not places:
                sys.exit(f"{LIST}: [{name}]: {path} no longer has `{entry['before']}`")
            index, line = places[0]
            yield Fault(name, "chosen", path, index + 1, line,
                        line.replace(entry["before"], entry["after"], 1))


def why_equivalent(fault: Fault) -> str | None:
    return read_list().get(fault.name, "equivalent", fallback=None)
