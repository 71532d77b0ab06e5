"""The command line that the files in tools/mk/ use. It runs from the project's root."""

import argparse
import signal
import sys
from pathlib import Path

from . import campaign, coverage, mutants


def main() -> int:
    parser = argparse.ArgumentParser(prog="fuzzing")
    parser.add_argument("--build", type=Path, required=True)
    commands = parser.add_subparsers(required=True)
    campaign.add_fuzz_arguments(commands.add_parser("fuzz"))
    campaign.add_corpus_arguments(commands.add_parser("corpus"))
    commands.add_parser("total").set_defaults(run=campaign.total)
    coverage.add_arguments(commands.add_parser("coverage"))
    mutants.add_arguments(commands.add_parser("mutants"))
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the fuzzers stop too.
    try:
        return 0 if options.run(options) else 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT


sys.exit(main())
