"""The library's line decoder and protocol decoder, joined: edges in, records out."""

import ctypes as c
from typing import Any, NamedTuple

from . import abi

lib = abi.load()

# A time in nanoseconds, and the set of pins that are high from then on.
Edge = tuple[int, int]


class SettingError(Exception):
    """The options do not describe a bus that can be decoded."""


class Record(NamedTuple):
    start: int
    end: int
    name: str  # An operation's type, or a finding's code.
    is_finding: bool
    is_error: bool
    is_certain: bool  # A finding that holds wherever the capture was cut.
    device: int
    summary: str
    details: str


def chip_names(bus: int) -> list[str]:
    names: list[str] = []
    index = 0
    while chip := lib.lumisniff_chip_at(index):
        if lib.lumisniff_chip_speaks(chip, bus):
            names.append(chip.contents.info.contents.name.decode().lower())
        index += 1
    return names


def find_chip(name: str, bus: int) -> Any:
    chip = lib.lumisniff_chip_named(name.encode())
    if not chip or not lib.lumisniff_chip_speaks(chip, bus):
        raise SettingError(f"the chip '{name}' is not one of {', '.join(chip_names(bus))}")
    return chip


def start(init: Any, handle: Any, size: int, config: c.Structure, hint: str) -> Any:
    """Makes an object of the library in new memory, and returns that."""
    memory = (c.c_longdouble * (size // c.sizeof(c.c_longdouble) + 1))()
    status = init(handle, memory, size, config)
    if status != abi.LUMI_OK:
        raise SettingError(f'{lib.lumi_status_message(status).decode()}; check {hint}')
    return memory


class Sniffer:
    def __init__(self, wires: abi.lumisniff_line_config, config: abi.lumisniff_config) -> None:
        self.config = config  # It holds the placements, which must outlive the decoder.
        self.line, self.decoder = abi.Line(), abi.Decoder()
        self.memories = [
            start(lib.lumisniff_line_init, self.line, lib.lumisniff_line_size(wires.bus), wires,
                  'the baud rate'),
            start(lib.lumisniff_decoder_init, self.decoder, lib.lumisniff_decoder_size(wires.bus),
                  config, 'the options'),
        ]
        self.chars = c.create_string_buffer(abi.LUMISNIFF_TEXT_CAPACITY)

    def put(self, edges: list[Edge]) -> list[Record]:
        array = (abi.lumisniff_edge * len(edges))(*(abi.lumisniff_edge(*edge) for edge in edges))
        lib.lumisniff_line_put(self.line, array, len(edges))
        return self._take()

    def wait(self, now: int) -> list[Record]:
        lib.lumisniff_line_wait(self.line, now)
        return self._take()

    def preview_end(self, now: int) -> list[Record]:
        """What the end of the capture would bring out, if it came now. It changes nothing."""
        saved = [bytes(memory) for memory in self.memories]
        lib.lumisniff_line_end(self.line, now)
        records = self._take()
        for memory, content in zip(self.memories, saved):
            c.memmove(memory, content, len(content))
        return records

    def _take(self) -> list[Record]:
        records = []
        while symbol := lib.lumisniff_line_take(self.line):
            lib.lumisniff_decoder_put(self.decoder, symbol)
            while record := lib.lumisniff_decoder_take(self.decoder):
                records.append(self._read(record.contents))
        return records

    def _read(self, record: abi.lumisniff_record) -> Record:
        is_finding = bool(record.finding_info)
        name = record.finding_info.contents.code if is_finding else record.type
        is_error = (record.finding.level == abi.LUMI_LEVEL_ERROR if is_finding
                    else record.error != abi.LUMI_OK)
        is_certain = is_finding and record.finding.cut == abi.LUMI_CUT_NONE
        return Record(record.time, record.end, name.decode(), is_finding, is_error, is_certain,
                      record.device, self._describe(record, abi.LUMISNIFF_SUMMARY),
                      self._describe(record, abi.LUMISNIFF_DETAILS))

    def _describe(self, record: abi.lumisniff_record, part: int) -> str:
        text = abi.lumi_text()
        lib.lumi_text_init(text, self.chars, len(self.chars))
        lib.lumisniff_describe(self.decoder, record, part, text)
        return self.chars.value.decode()
