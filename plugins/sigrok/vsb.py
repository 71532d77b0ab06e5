"""Chains of Lumissil LED drivers on VSB or SPI: frames, registers, and what the traffic does wrong.

Stack it on 'spi', with DI as MOSI, DO (if captured) as MISO, and LAT or CS as an active-low CS#.
With a word size of 1 there, it also sees clocks that are left over after the last whole byte.
"""

from typing import Any

from . import abi
from .library import SettingError
from .stacked import Stacked, chip_options, number, part_numbers

CLK = 1 << abi.LUMISNIFF_PIN_CLK
DI = 1 << abi.LUMISNIFF_PIN_DI
DO = 1 << abi.LUMISNIFF_PIN_DO
LAT = 1 << abi.LUMISNIFF_PIN_LAT
BUSES = (abi.LUMISNIFF_VSB, abi.LUMISNIFF_SPI)


class Decoder(Stacked):
    id = 'lumiwire_vsb'
    name = 'Lumissil VSB'
    longname = 'Lumissil LED driver chains on VSB or SPI'
    desc = f'Daisy chains of the {part_numbers(abi.LUMISNIFF_VSB)}.'
    inputs = ['spi']
    options: Any = (
        *chip_options(abi.LUMISNIFF_VSB, '2=is31fl3749'),
        {'id': 'bus', 'desc': 'Bus', 'default': 'vsb', 'values': ('vsb', 'spi')},
        {'id': 'chain', 'desc': 'Chips in the chain (0 works it out)', 'default': 0},
        {'id': 'di_first', 'desc': 'First chip to answer on DI', 'default': 'nearest',
         'values': ('nearest', 'farthest')},
        {'id': 'answers', 'desc': 'Line of the answers at the start', 'default': 'do',
         'values': ('do', 'di')},
        {'id': 'results', 'desc': 'Half of the word with open and short results', 'default': 'low',
         'values': ('low', 'high')},
    )
    device_format = 'chip {}'

    def reset(self) -> None:
        super().reset()
        self.began_high = 0

    def redraw(self, start: int, end: int, packet: list[Any]) -> None:
        kind, first, second = packet
        if kind == 'CS-CHANGE' and first is None:
            if second is None:
                raise SettingError('give the SPI decoder LAT or CS as its CS#')
            self.began_high = LAT * second
        elif kind == 'BITS':
            self.shift(first, second)
        elif kind == 'TRANSFER':
            self.began_high = LAT  # If no bit has come yet, the first transfer is then whole.
            self.draw([(end, 0), (end, LAT)])
            self.pause(end)

    def choice(self, option: str, *values: str) -> int:
        """sigrok-cli lets any value through."""
        if self.options[option] not in values:
            raise SettingError(f"{option} is {' or '.join(values)}")
        return values.index(self.options[option])

    def shift(self, sent: Any, returned: Any) -> None:
        if sent is None:
            raise SettingError('give the SPI decoder DI as its MOSI')
        if not self.sniffer:
            wires = abi.lumisniff_line_config(bus=BUSES[self.choice('bus', 'vsb', 'spi')],
                                              pins=CLK | DI | LAT | (DO if returned else 0))
            length = number('chain', self.options['chain'], abi.LUMISNIFF_LAST_DEVICE)
            self.open(wires, self.began_high, chain_length=length,
                      di_farthest_first=self.choice('di_first', 'nearest', 'farthest'),
                      answers_on_di=self.choice('answers', 'do', 'di'),
                      results_in_high_half=self.choice('results', 'low', 'high'))
        levels = [(self.time_of(sample), DI * bit | (DO * returned[index][0] if returned else 0))
                  for index, (bit, sample, _) in enumerate(sent)]
        self.draw([(time, high | clock) for time, high in reversed(levels) for clock in (0, CLK)])
