"""The public names that headers declare, as Clang's parser and preprocessor see them."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterator, Optional

from .release import output

Node = dict[str, Any]

CLANG = ("clang", "-std=c11", "-xc")


@dataclass
class Names:
    # The type of each function, object, typedef and member, by something that __typeof__ takes.
    types: dict[str, str] = field(default_factory=dict)
    # All members of each struct and union, in order.
    orders: dict[str, list[str]] = field(default_factory=dict)
    constants: list[str] = field(default_factory=list)
    # The parameters of each macro; None if it takes none.
    macros: dict[str, Optional[list[str]]] = field(default_factory=dict)
    linked: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)


def including(headers: list[str]) -> str:
    return "".join(f"#include <{header}>\n" for header in headers)


def is_public(name: str) -> bool:
    return not name.endswith("_")


def is_public_file(file: str, include: Path) -> bool:
    return Path(file).is_relative_to(include) and Path(file).parent.name != "internal"


def declarations(source: str, include: Path) -> Iterator[Node]:
    file = ""

    def note_file(node: Node) -> Node:
        """Clang names a file only where it differs from that of the location before."""
        nonlocal file
        if "offset" in node:
            file = node["file"] = node.get("file", file)
        return node

    dump = output(*CLANG, "-I", include, "-fsyntax-only", "-Xclang", "-ast-dump=json", "-",
                  text=source)
    for node in json.loads(dump, object_hook=note_file)["inner"]:
        place = node["loc"].get("expansionLoc", node["loc"])
        if is_public_file(place.get("file", ""), include):
            yield node


def add_members(names: Names, record: Node, label: str, access: str) -> None:
    """`access` is an expression that a member's name completes."""
    members = []
    nested: Node = {}
    for node in record.get("inner", []):
        name = node.get("name", "")
        if node["kind"] == "RecordDecl":
            nested = node  # It is as public as the member that it is declared with.
        elif node["kind"] != "FieldDecl":
            add_declaration(names, node)
        else:
            members.append(name)
            kind = node["type"]["qualType"]
            if not is_public(name):
                pass
            elif not name:
                add_members(names, nested, f"{label}.{len(members)}", access)
            elif "(unnamed " in kind:
                element = name + "[0]" * kind.rpartition(")")[2].count("[")
                add_members(names, nested, f"{label}.{name}", f"{access}{element}.")
            else:
                names.types[access + name] = kind
                if nested.get("name") in re.findall(r"\w+", kind):
                    add_declaration(names, nested)
    names.orders[label] = members


def add_declaration(names: Names, node: Node) -> None:
    kind, name = node["kind"], node.get("name", "")
    if kind == "EnumDecl":
        names.constants += [constant["name"] for constant in node.get("inner", [])
                            if constant["kind"] == "EnumConstantDecl"
                            and is_public(constant["name"])]
    if not name or not is_public(name):
        return
    if kind == "EnumDecl":
        names.tags.append(f"enum {name}")
    elif kind == "RecordDecl" and node.get("completeDefinition"):
        tag = f"{node['tagUsed']} {name}"
        names.tags.append(tag)
        add_members(names, node, tag, f"(({tag} *)0)->")
    elif kind in ("FunctionDecl", "VarDecl", "TypedefDecl"):
        names.types[name] = node["type"]["qualType"]
        if kind != "TypedefDecl" and node.get("storageClass") != "static":
            names.linked.append(name)


def add_macros(names: Names, source: str, include: Path) -> None:
    file = ""
    for line in output(*CLANG, "-I", include, "-E", "-dD", "-", text=source).splitlines():
        if marker := re.match(r'# \d+ "(.*)"', line):
            file = marker[1]
        elif removal := re.match(r"#undef (\w+)", line):
            names.macros.pop(removal[1], None)
        elif macro := re.match(r"#define (\w+)(?:\((.*?)\))?", line):
            if is_public(macro[1]) and is_public_file(file, include):
                names.macros[macro[1]] = None if macro[2] is None else macro[2].split(",")


def read(headers: list[str], include: Path) -> Names:
    names = Names()
    for node in declarations(including(headers), include):
        add_declaration(names, node)
    add_macros(names, including(headers), include)
    return names
