"""The worst-case stack of a program linked for Armv6-M, from its machine code.

A call through a pointer may reach every function that has the pointer's type and whose address
the program takes. The types come from GCC's -fdump-tree-optimized. Whatever would make the bound
unsound (recursion, a frame of unknown size, a pointer of unknown type) is an error.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import Iterable

Signature = tuple[str, ...]

FUNCTION = re.compile(r"^;; Function \S+ \(([^,]+),(.*?)^\}", re.M | re.S)
PROTOTYPE = re.compile(r"^([\w *]+) [\w.]+ \((.*)\)\n\{", re.M)
POINTER = re.compile(r"(?:^  |\(|, )([\w *]+) \(\*<?\w+>?\) \(([^()]*)\)", re.M)


class Unbounded(Exception):
    pass


@dataclass
class Function:
    start: int
    end: int
    names: list[str] = field(default_factory=list)
    frame: int = 0
    callees: set[int] = field(default_factory=set)
    calls_pointer: bool = False


def signature(result: str, parameters: Iterable[str]) -> Signature:
    return tuple(re.sub(r"\b(const|restrict|struct)\b|\s", "", part)
                 for part in (result, *parameters))


class Types:
    """By function name. Static functions that share one are merged, which errs upwards."""

    def __init__(self, dumps: Iterable[str]) -> None:
        self.own: dict[str, set[Signature]] = defaultdict(set)
        self.called: dict[str, set[Signature]] = defaultdict(set)
        for dump in dumps:
            for name, text in FUNCTION.findall(dump):
                head = PROTOTYPE.search(text)
                if head is not None:
                    unnamed = [re.sub(r"\w+$", "", part) for part in head[2].split(",")]
                    self.own[name].add(signature(head[1], unnamed))
                for result, parameters in POINTER.findall(text):
                    self.called[name].add(signature(result, parameters.split(",")))


class Program:
    """`functions` has each function's name, start and size; `listing` is from objdump -dr."""

    def __init__(self, functions: Iterable[tuple[str, int, int]], listing: str,
                 address_taken: set[int], types: Types) -> None:
        self.functions: dict[int, Function] = {}
        for name, start, size in functions:
            function = self.functions.setdefault(start, Function(start, start))
            function.names.append(name)
            function.end = max(function.end, start + size)
        self._read_code(listing)
        self._resolve_pointers([self.functions[start] for start in address_taken], types)

    def deepest(self, starts: Iterable[int]) -> list[Function]:
        """The chain of calls from any of `starts` that takes the most stack."""
        active: list[int] = []

        @cache
        def chain_from(start: int) -> list[Function]:
            function = self.functions[start]
            if start in active:
                raise Unbounded(f"{function.names[0]} may call itself")
            active.append(start)
            rest = longest(function.callees)
            active.pop()
            return [function] + rest

        def longest(choices: Iterable[int]) -> list[Function]:
            none: list[Function] = []
            return max(map(chain_from, sorted(choices)), key=depth, default=none)

        return longest(starts)

    def _read_code(self, listing: str) -> None:
        function = None
        for at, mnemonic, operands in re.findall(r"^ *([0-9a-f]+):\t(\S+)\t?(.*)$", listing, re.M):
            function = self.functions.get(int(at, 16), function)
            if function is None:
                continue
            # Frames on different paths are added up, which errs upwards too.
            if mnemonic == "push":
                function.frame += 4 * len(operands.split(","))
            elif match := re.match(r"sp, #(\d+)", operands):
                function.frame += int(match[1]) if mnemonic == "sub" else 0
            elif operands.startswith("sp,"):
                raise Unbounded(f"{function.names[0]} has a variable frame, or one over 508 bytes")
            elif mnemonic == "blx":
                function.calls_pointer = True
            elif mnemonic.startswith("b") and (match := re.match(r"([0-9a-f]+) <", operands)):
                target = int(match[1], 16)
                recurses = mnemonic == "bl" and target == function.start
                if recurses or not function.start <= target < function.end:
                    callee = max(start for start in self.functions if start <= target)
                    if recurses or callee != function.start:
                        function.callees.add(callee)

    def _resolve_pointers(self, targets: list[Function], types: Types) -> None:
        def of(table: dict[str, set[Signature]], function: Function) -> set[Signature]:
            return {found for name in function.names for found in table.get(name, ())}

        # A target that no call in the whole library fits means that its type was misread.
        ever_called = {found for called in types.called.values() for found in called}
        for target in targets:
            if not of(types.own, target) & ever_called:
                raise Unbounded(f"no call through a pointer has the type of {target.names[0]}")
        for caller in self.functions.values():
            if caller.calls_pointer:
                called = of(types.called, caller)
                if not called:
                    raise Unbounded(f"{caller.names[0]} calls a pointer of unknown type")
                caller.callees |= {each.start for each in targets if of(types.own, each) & called}


def depth(chain: list[Function]) -> int:
    return sum(function.frame for function in chain)
