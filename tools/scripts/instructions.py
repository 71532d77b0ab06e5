"""Counts instructions a byte: on a Cortex-M under QEMU, and on this machine under callgrind."""

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import doc_block

PAGE = Path("docs/size.md")
CLOCKS_A_BIT = 48  # A 48 MHz part at 1 Mbit/s.
TOLERANCE = 0.05  # The C library picks its memcpy by the processor.

# A write of three PWM registers, and Update.
TRAFFIC = bytes.fromhex("82 55 26 1F 2F 3F 74 80  B8 BF 33 B0")
REPEATS = 300
COMMANDS = [("decode", "raw"), ("decode --json", "raw"), ("check", "raw"), ("state", "raw"),
            ("decode", "hex"), ("decode", "vcd"), ("decode", "csv"), ("decode", "sr")]


def run(*command: str) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=600, check=False)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}{shlex.join(command)} failed")
    return done.stdout


def jobs(output: str) -> list[list[str]]:
    if " passed, 0 failed" not in output:
        sys.exit(f"{output}test/cross/speed.c did not do its work")
    return [line.split("\t") for line in output.splitlines() if "\t" in line]


def callgrind(counts: Path, *command: str) -> str:
    return run("valgrind", "-q", "--tool=callgrind", f"--callgrind-out-file={counts}", *command)


def total(counts: Path) -> int:
    return int(re.findall(r"^totals: (\d+)", counts.read_text(errors="replace"), re.M)[0])


def library_table(emulator: list[str], images: list[str], native: str, scratch: Path) -> str:
    small, fast = (jobs(run(*emulator, image)) for image in images)
    jobs(callgrind(scratch / "job", "--toggle-collect=board_count", "--dump-after=report", native))
    rows = []
    for number, (name, step, clocks, size, count, longest) in enumerate(small, 1):
        counts = (int(count), int(fast[number - 1][4]), total(scratch / f"job.{number}"))
        on_small, on_fast, on_native = (f"{each / int(size):.1f}" for each in counts)
        rows.append([name, step, str(CLOCKS_A_BIT * int(clocks)), on_small, longest, on_fast,
                     on_native])
    return doc_block.table(
        ["Job", "Step", "Cycles:", "M0+ small:", "Longest step:", "M0+ fast:", "x86-64:"], rows)


def write_capture(path: Path, traffic: bytes) -> None:
    """At 1 Mbit/s; where the format has samples, eight a bit."""
    bits = [1] * 20 + [(0x600 | byte << 1) >> bit & 1 for byte in traffic for bit in range(11)]
    edges = [(at, bit) for at, bit in enumerate(bits) if at == 0 or bit != bits[at - 1]]
    if path.suffix == ".raw":
        path.write_bytes(traffic)
    elif path.suffix == ".hex":
        path.write_text("".join(traffic[at:at + 16].hex(" ") + "\n"
                                for at in range(0, len(traffic), 16)))
    elif path.suffix == ".vcd":
        path.write_text("$timescale 1 us $end\n$var wire 1 ! rx $end\n$enddefinitions $end\n"
                        + "".join(f"#{at} {bit}!\n" for at, bit in edges))
    elif path.suffix == ".csv":
        path.write_text("Time [s],rx\n" + "".join(f"{at / 1e6:.9f},{bit}\n" for at, bit in edges))
    else:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as session:
            session.writestr("version", "2")
            session.writestr("metadata", "[device 1]\ncapturefile=logic-1\ntotal probes=1\n"
                             "samplerate=8 MHz\nprobe1=rx\nunitsize=1\n")
            session.writestr("logic-1-1", bytes(bit for bit in bits for _ in range(8)))


def command_table(command: str, scratch: Path) -> str:
    def count(words: str, kind: str, repeats: int) -> int:
        capture = scratch / f"capture.{kind}"
        write_capture(capture, TRAFFIC * repeats)
        callgrind(scratch / "command", command, *words.split(), "--chip=is32lt3138", str(capture))
        return total(scratch / "command")

    # The difference between two lengths leaves out the cost of starting.
    size = len(TRAFFIC) * REPEATS
    return doc_block.table(["Command", "Input", "x86-64:"], [
        [f"`{words}`", kind,
         f"{(count(words, kind, 2 * REPEATS) - count(words, kind, REPEATS)) / size:.1f}"]
        for words, kind in COMMANDS])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["show", "update", "check"])
    parser.add_argument("emulator")
    parser.add_argument("images", nargs=2,
                        help="test/cross/speed.c for the Cortex-M: small, and fast")
    parser.add_argument("native", help="the same for this machine")
    parser.add_argument("command", help="lumiwire")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        library = library_table(arguments.emulator.split(), arguments.images, arguments.native,
                                Path(scratch))
        command = command_table(arguments.command, Path(scratch))
    blocks = {"library instructions": library, "command instructions": command}
    print("Instructions a byte on the bus\n", *blocks.values(), sep="\n", end="")
    if arguments.action == "update":
        doc_block.update(PAGE, blocks)
    elif arguments.action == "check":
        doc_block.check(PAGE, blocks, "make instructions-update", TOLERANCE)


if __name__ == "__main__":
    main()
