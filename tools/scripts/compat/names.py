"""Whether other headers, and a shared library, still have a release's public names as they were."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from . import headers
from .headers import CLANG, Names, including
from .release import Release, attempt, in_parallel, output

MAY_CHANGE = {"LUMI_VERSION"}
# These size the caller's memory, so a program that uses them follows when they grow.
MAY_GROW = {"VSB_HOST_SHADOW", "VSB_SNIFFER_MEMORY", "VSB_TRANSFER_SIZE", "I2CMAP_HOST_MEMORY",
            "LUMISNIFF_TEXT_CAPACITY"}
# What each parameter of a macro is tried with. Every chip has these indices.
ARGUMENTS = (1, 2, 3)
SIZES = (1, 4, 32, 256, 478)

INTEGERS = ["_Bool", "char", *(f"{sign} {size}" for sign in ("signed", "unsigned")
                               for size in ("char", "short", "int", "long", "long long"))]
PRINTER = f"""
int printf(const char *, ...);
static void number(const char *name, const char *type, long double value) {{
    printf("%s\\t%s\\t%.21Lg\\n", name, type, value);
}}
static void text(const char *name, const char *type, const char *value) {{
    printf("%s\\t%s\\t%s\\n", name, type, value);
}}
#define TYPE(x) _Generic(x, {", ".join(f'{kind}: "{kind}"' for kind in INTEGERS)}, default: "other")
#define PRINT(id, name, x) __attribute__((constructor)) static void id(void) {{ \\
    static const __typeof__(x) constant = x; \\
    _Generic(constant, const char *: text, default: number)(name, TYPE(constant), constant); }}
int main(void) {{ return 0; }}
"""


@dataclass(frozen=True)
class Value:
    type: str
    text: str


@dataclass(frozen=True)
class Surface:
    whole: Names
    by_header: dict[str, Names]  # With what each includes: programs rely on that too.
    values: dict[str, Value]


def refused(prologue: str, lines: list[str], include: Path) -> set[int]:
    """Which of `lines` Clang finds an error in. All of them, if it is in the prologue."""
    source = prologue + '#line 1 "probe"\n' + "\n".join(lines) + "\n"
    result = attempt(*CLANG, "-I", include, "-fsyntax-only", "-w", "-ferror-limit=0", "-",
                     text=source)
    found = {int(line) - 1 for line in re.findall(r"^probe:(\d+):\d+: error", result.stderr, re.M)}
    return found if found or result.returncode == 0 else set(range(len(lines)))


def evaluate(release: Release, expressions: list[str], files: list[str],
             include: Path) -> dict[str, Value]:
    """Leaves out what is neither a constant number nor a string."""
    prologue = including(files) + PRINTER
    lines = [f'PRINT(print_{i}, "{each}", {each})' for i, each in enumerate(expressions)]
    while bad := refused(prologue, lines, include):
        lines = [line for i, line in enumerate(lines) if i not in bad]
    program = release.scratch / "values"
    output(*CLANG, "-I", include, "-w", "-", "-o", program, text=prologue + "\n".join(lines))
    rows = [line.split("\t") for line in output(program).splitlines()]
    return {name: Value(kind, text) for name, kind, text in rows}


def expressions_of(names: Names) -> Iterator[str]:
    yield from names.constants
    for name, parameters in names.macros.items():
        if parameters is None:
            yield name
        elif "..." not in parameters:
            tried = SIZES if name in MAY_GROW else ARGUMENTS
            for arguments in itertools.product(map(str, tried), repeat=len(parameters)):
                yield f"{name}({', '.join(arguments)})"


def record(release: Release) -> Surface:
    whole = headers.read(release.headers, release.tree)
    each = in_parallel(lambda header: headers.read([header], release.tree), release.headers)
    values = evaluate(release, list(expressions_of(whole)), release.headers, release.tree)
    return Surface(whole, dict(zip(release.headers, each)), values)


def claims(names: Names) -> Iterator[tuple[str, str]]:
    """What is wrong if a line of C does not compile, and that line."""
    for subject, kind in names.types.items():
        label = re.sub(r"\(\((.*) \*\)0\)->", r"\1.", subject)
        same = f"__builtin_types_compatible_p(__typeof__({subject}) *, __typeof__({kind}) *)"
        yield f"{label} is gone, or is no longer {kind}", f'_Static_assert({same}, "");'
    for tag in names.tags:
        yield f"{tag} is gone", f'_Static_assert(sizeof({tag}), "");'
    for name in names.constants:
        yield f"{name} is gone", f'_Static_assert(sizeof({name}), "");'


def declaration_breaks(header: str, names: Names, include: Path) -> list[str]:
    if not (include / header).exists():
        return ["the header is gone"]
    made = list(claims(names))
    bad = refused(including([header]), [line for _, line in made], include)
    present = Names()
    headers.add_macros(present, including([header]), include)
    return ([made[i][0] for i in sorted(bad)] +
            [f"{name} is gone" for name in names.macros if name not in present.macros])


def shape_breaks(then: Names, now: Names) -> Iterator[str]:
    for label, members in then.orders.items():
        # An initialiser by position reaches no further than the first private member.
        leading = list(itertools.takewhile(headers.is_public, members))
        if now.orders.get(label, leading)[:len(leading)] != leading:
            yield f"{label} no longer begins with {', '.join(leading)}, in that order"
    for name, before in then.macros.items():
        after = now.macros.get(name, before)
        if (before is None) != (after is None) or len(before or []) != len(after or []):
            yield f"{name} takes other parameters"


def value_breaks(then: dict[str, Value], now: dict[str, Value]) -> Iterator[str]:
    """One for each name, however many of its arguments show it."""
    reported = set(MAY_CHANGE)
    for expression, before in then.items():
        name = expression.partition("(")[0]
        after = now.get(expression)
        if after == before or name in reported:
            continue
        if after is None:
            yield f"{expression} is no longer a constant"
        elif name in MAY_GROW and after.type == before.type and int(after.text) > int(before.text):
            continue
        else:
            yield f"{expression} was ({before.type}){before.text} and is ({after.type}){after.text}"
        reported.add(name)


def exports(shared_library: Path) -> set[str]:
    symbols = output("nm", "-D", "--defined-only", "--format=just-symbols", shared_library)
    return set(symbols.split())


def breaks(release: Release, surface: Surface, include: Path, exported: set[str]) -> list[str]:
    per_header = in_parallel(lambda item: declaration_breaks(item[0], item[1], include),
                             surface.by_header.items())
    lacking: dict[str, list[str]] = {}
    for header, found in zip(surface.by_header, per_header):
        for message in found:
            lacking.setdefault(message, []).append(header)
    files = [header for header in release.headers if (include / header).exists()]
    return [
        *(f"{message} (with {where[0]}{' and others' if where[1:] else ''})"
          for message, where in lacking.items()),
        *shape_breaks(surface.whole, headers.read(files, include)),
        *value_breaks(surface.values, evaluate(release, list(surface.values), files, include)),
        *(f"{name} is not exported" for name in surface.whole.linked if name not in exported),
    ]
