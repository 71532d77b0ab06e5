"""What the three decoders share: options, rows, and sigrok's samples as time.

Each one redraws the bits that the decoder below it has found as edges. The library then does
with them all that it does for the `lumiwire` command.
"""

from itertools import groupby
from typing import Any, Optional

import sigrokdecode as srd

from . import abi
from .library import Edge, Record, SettingError, Sniffer, chip_names, find_chip
from .outlook import Outlook

FRAME, BAD_FRAME, REGISTERS, WARNING, ERROR, AT_END, LASTING = range(7)
NO_CHIP = 'unknown'
NANOSECONDS = 10**9
# After so long at rest, the checkers take what is missing to be left out.
PATIENCE = NANOSECONDS // 50
# The library holds a failed page select back, to say what the data behind it overwrote. An end
# that would bring it out never comes here.
HELD_BACK = ('page-locked', 'nack')


def chip_options(bus: int, example: str) -> tuple[dict[str, object], ...]:
    return ({'id': 'chip', 'desc': 'Chip', 'default': NO_CHIP,
             'values': (NO_CHIP, *chip_names(bus))},
            {'id': 'placed', 'desc': f'Other chips, like {example}', 'default': ''})


def part_numbers(bus: int) -> str:
    """The chips of a bus, for a sentence."""
    *others, last = (name.upper() for name in chip_names(bus))
    return f"{', '.join(others)} and {last}"


def number(what: str, written: object, most: int) -> int:
    """`written` as an integer. ctypes would cut a larger one down without a word."""
    text = str(written).lower()
    try:
        value = int(text, 16 if text.startswith('0x') else 10)
    except ValueError:
        value = -1
    if not 0 <= value <= most:
        raise SettingError(f"{what} is '{written}', not a number from 0 to {most}")
    return value


class Stacked(srd.Decoder):
    api_version = 3
    license = 'mit'
    outputs: list[str] = []
    tags = ['IC', 'Lighting']
    annotations = (('frame', 'Frame'), ('bad-frame', 'Bad frame'), ('register', 'Registers'),
                   ('warning', 'Warning'), ('error', 'Error'),
                   ('pending', 'Pending if the capture ends here'),
                   ('lasting', 'Mistake that has lasted'))
    annotation_rows = (('frames', 'Frames', (FRAME, BAD_FRAME)),
                       ('registers', 'Registers', (REGISTERS,)),
                       ('findings', 'Findings', (WARNING, ERROR)),
                       ('mistakes', 'Lasting mistakes', (LASTING,)),
                       ('at-end', 'If it ends here', (AT_END,)))
    device_format = 'device 0x{:02X}'

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.samplerate = 0
        self.sniffer: Optional[Sniffer] = None
        self.failed = False
        self.outlook = Outlook()
        self.told_early: Optional[Record] = None
        self.rest_start = 0
        self.next_look: Optional[int] = None
        self.burst_start: Optional[int] = None

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.samplerate = value

    def start(self) -> None:
        self.output = self.register(srd.OUTPUT_ANN)

    def decode(self, start: int, end: int, packet: list[Any]) -> None:
        if self.failed:
            return
        try:
            self.redraw(self.time_of(start), self.time_of(end), packet)
        except SettingError as error:
            # An exception would reach only the log, which PulseView does not show.
            self.failed = True
            self.put(start, end, self.output, [ERROR, [f'Cannot decode: {error}', 'Error']])

    def redraw(self, start: int, end: int, packet: list[Any]) -> None:
        """Takes a packet of the decoder below, with its times in nanoseconds."""
        raise NotImplementedError

    def time_of(self, sample: int) -> int:
        """Without a sample rate, a sample counts as a microsecond."""
        return sample * NANOSECONDS // (self.samplerate or 10**6)

    def sample_of(self, time: int) -> int:
        return -(-time * (self.samplerate or 10**6) // NANOSECONDS)

    def open(self, wires: abi.lumisniff_line_config, high: int, **settings: int) -> None:
        """Starts the library, with the pins in `high` high when the capture begins."""
        placements = []
        for word in self.options['placed'].replace(',', ' ').split():
            device, _, name = word.partition('=')
            address = number('a placed device', device, abi.LUMISNIFF_LAST_DEVICE)
            placements.append(abi.lumisniff_placement(address, find_chip(name, wires.bus)))
        config = abi.lumisniff_config(
            bus=wires.bus, wants=abi.LUMISNIFF_WANT_OPERATIONS | abi.LUMISNIFF_WANT_FINDINGS,
            placements=(abi.lumisniff_placement * len(placements))(*placements),
            placement_count=len(placements), **settings)
        chips = [placement.chip for placement in placements]
        if self.options['chip'] != NO_CHIP:
            config.chip = find_chip(self.options['chip'], wires.bus)
            chips.append(config.chip)
        if self.samplerate:
            wires.resolution_ns = -(-NANOSECONDS // self.samplerate)
            wires.max_clock_hz = min((chip.contents.max_clock_hz for chip in chips), default=0)
        self.sniffer = Sniffer(wires, config)
        self.sniffer.put([(0, high)])

    def draw(self, edges: list[Edge]) -> None:
        if self.sniffer and edges:
            if self.burst_start is None:
                self.burst_start = edges[0][0]
            self.show(self.sniffer.put(edges))

    def pause(self, now: int) -> None:
        """Says that the bus is at rest, and shows what an end of the capture would bring out."""
        if not self.sniffer:
            return
        self.show(self.sniffer.wait(now))
        if self.burst_start is not None:
            self.look_ahead(self.burst_start, now, self.sniffer.preview_end(now))
            self.burst_start, self.rest_start, self.next_look = None, now, now + PATIENCE
        elif self.next_look is not None and now >= self.next_look:
            self.look_ahead(self.rest_start, now, self.sniffer.preview_end(now))
            self.next_look = now + (now - self.rest_start) // 8

    def look_ahead(self, start: int, now: int, records: list[Record]) -> None:
        """Annotations reach back to the operation at fault, where the library tells which it is."""
        for record in records:
            is_new = self.told_early is None or record.start > self.told_early.start
            if record.is_error and record.name in HELD_BACK and is_new:
                self.show_one(record, record.start, record.end)
                self.told_early = record
        news = self.outlook.update(now, records)
        if news.lasting:
            self.annotate(min(start, *(record.start for record in news.lasting)), now, LASTING,
                          self.texts_of(news.lasting))
        if news.pending is not None:
            self.annotate(start, now, AT_END,
                          self.texts_of(news.pending) if news.pending else ['Nothing pending', '-'])

    def texts_of(self, records: list[Record]) -> list[str]:
        """From the longest to the shortest, of which PulseView takes the first that fits."""
        texts = [self.text_of(record) for record in records]
        names = ', '.join(dict.fromkeys(record.name for record in records))
        level = 'error' if any(record.is_error for record in records) else 'warning'
        has_findings = any(record.is_finding for record in records)
        return [' | '.join(texts), ' | '.join(text.split(', so ')[0] for text in texts),
                f'{level}: {names}' if has_findings else names, names]

    def text_of(self, record: Record) -> str:
        if not record.is_finding:
            return ' '.join(record.summary.split())
        known = record.device != abi.LUMI_NO_DEVICE
        device = ' ' + self.device_format.format(record.device) if known else ''
        level = 'error' if record.is_error else 'warning'
        return f'{level} [{record.name}]{device}: {record.summary}'

    def show(self, records: list[Record]) -> None:
        """Records of one row and time, such as those of a chain's chips, share that time out."""
        for is_finding in (False, True):
            row = (record for record in records
                   if record.is_finding == is_finding and record != self.told_early)
            for (start, end), group in groupby(row, lambda record: (record.start, record.end)):
                alike = list(group)
                for index, record in enumerate(alike):
                    self.show_one(record, start + (end - start) * index // len(alike),
                                  start + (end - start) * (index + 1) // len(alike))

    def show_one(self, record: Record, start: int, end: int) -> None:
        kinds = (WARNING, ERROR) if record.is_finding else (FRAME, BAD_FRAME)
        self.annotate(start, end, kinds[record.is_error],
                      [self.text_of(record), record.name, record.name[0].upper()])
        if record.details:
            text = record.details.rstrip().replace('\n  ', ', ').replace('\n', '; ')
            self.annotate(start, end, REGISTERS, [' '.join(text.split())])

    def annotate(self, start: int, end: int, kind: int, texts: list[str]) -> None:
        self.put(self.sample_of(start), self.sample_of(end), self.output, [kind, texts])
