"""A release's tree and library, taken from the git history."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Optional, TypeVar, Union

Word = Union[str, Path]
Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_SECONDS = 120


def attempt(*command: Word, text: Optional[str] = None) -> "subprocess.CompletedProcess[str]":
    try:
        return subprocess.run(command, input=text or "", capture_output=True, text=True,
                              errors="backslashreplace", timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, "", f"no end after {MOST_SECONDS} s")


def output(*command: Word, text: Optional[str] = None) -> str:
    """For a step whose failure says nothing about compatibility."""
    result = attempt(*command, text=text)
    if result.returncode != 0:
        sys.exit(f"compat: {' '.join(map(str, command))} fails:\n{result.stderr}")
    return result.stdout


def in_parallel(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(job, items))


def git_answers(*question: str) -> str:
    """Empty without git, or outside a repository."""
    try:
        return attempt("git", *question).stdout.strip()
    except FileNotFoundError:
        return ""


def is_in_history(commit: str) -> bool:
    return git_answers("cat-file", "-t", commit) == "commit"


@dataclass(frozen=True)
class Library:
    """What a program is built against."""

    include: Path
    link: tuple[Word, ...]


@dataclass(frozen=True)
class Release:
    name: str
    tree: Path
    scratch: Path
    headers: list[str]
    library: Library
    cc: list[str]


def check_out(commit: str, folders: list[str], cc: list[str], scratch: Path) -> Release:
    tree = scratch / "tree"
    tree.mkdir(parents=True)
    top = git_answers("rev-parse", "--show-toplevel")
    output("git", "-C", top, "archive", "--output", scratch / "tree.tar", commit)
    output("tar", "-xf", scratch / "tree.tar", "-C", tree)

    def compile_one(source: Path) -> Path:
        output(*cc, "-I", tree, "-c", source, "-o", source.with_suffix(".o"))
        return source.with_suffix(".o")

    def files(pattern: str) -> list[Path]:
        return [file for folder in folders for file in sorted((tree / folder).glob(pattern))]

    archive = scratch / "liblumiwire.a"
    output("ar", "rcs", archive, *in_parallel(compile_one, files("*.c")))
    headers = [str(header.relative_to(tree)) for header in files("*.h")]
    return Release(commit[:7], tree, scratch, headers, Library(tree, (archive,)), cc)
