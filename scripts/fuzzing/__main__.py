"""The command line that the files in mk/ use. It runs from the project's root."""

import argparse
import sys
from pathlib import Path

from . import coverage


def main() -> int:
    parser = argparse.ArgumentParser(prog="fuzzing")
    parser.add_argument("--build", type=Path, required=True)
    commands = parser.add_subparsers(required=True)
    coverage.add_arguments(commands.add_parser("coverage"))
    options = parser.parse_args()
    return 0 if options.run(options) else 1


sys.exit(main())
