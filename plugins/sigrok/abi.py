"""The C declarations that the plug-ins use, under their C names.

test/plugins/abi.py turns every one of them into an assertion for the C compiler.
"""

import ctypes as c
import os
from typing import Any

LUMI_OK = 0
LUMI_LEVEL_ERROR = 1
LUMI_CUT_NONE = 0
LUMI_NO_DEVICE = 0xFFFF
LUMISNIFF_LUMIBUS = 0
LUMISNIFF_VSB = 1
LUMISNIFF_SPI = 2
LUMISNIFF_I2C = 3
LUMISNIFF_PIN_RX = 0
LUMISNIFF_PIN_TX = 1
LUMISNIFF_PIN_SCL = 2
LUMISNIFF_PIN_SDA = 3
LUMISNIFF_PIN_CLK = 4
LUMISNIFF_PIN_DI = 5
LUMISNIFF_PIN_DO = 6
LUMISNIFF_PIN_LAT = 7
LUMISNIFF_WANT_OPERATIONS = 1
LUMISNIFF_WANT_FINDINGS = 2
LUMISNIFF_SUMMARY = 0
LUMISNIFF_DETAILS = 1
LUMISNIFF_TEXT_CAPACITY = 16384
LUMISNIFF_LAST_DEVICE = 256


class lumi_text(c.Structure):
    _fields_ = [('chars', c.c_void_p), ('capacity', c.c_size_t), ('length', c.c_size_t),
                ('truncated', c.c_bool)]


class lumi_axis(c.Structure):
    _fields_ = [('prefix', c.c_char_p), ('first', c.c_uint8), ('count', c.c_uint8)]


class lumi_chip_info(c.Structure):
    _fields_ = [('name', c.c_char_p), ('summary', c.c_char_p), ('map', c.c_void_p),
                ('registers', c.c_void_p), ('register_count', c.c_uint16), ('rows', lumi_axis),
                ('columns', lumi_axis), ('factor', c.c_void_p)]


class lumi_finding(c.Structure):
    _fields_ = [('kind', c.c_uint8), ('level', c.c_uint8), ('device', c.c_uint16),
                ('address', c.c_uint16), ('led', c.c_uint16), ('value', c.c_uint32),
                ('wanted', c.c_uint32), ('cut', c.c_uint8)]


class lumi_finding_info(c.Structure):
    _fields_ = [('code', c.c_char_p), ('message', c.c_char_p), ('advice', c.c_char_p)]


class lumisniff_chip(c.Structure):
    _fields_ = [('info', c.POINTER(lumi_chip_info)), ('alias', c.c_char_p), ('bus', c.c_uint),
                ('riset_ohms', c.c_uint32), ('max_clock_hz', c.c_uint32), ('model_', c.c_void_p)]


class lumisniff_placement(c.Structure):
    _fields_ = [('device', c.c_uint16), ('chip', c.POINTER(lumisniff_chip))]


class lumisniff_config(c.Structure):
    _fields_ = [('bus', c.c_uint), ('wants', c.c_uint), ('chip', c.POINTER(lumisniff_chip)),
                ('placements', c.POINTER(lumisniff_placement)), ('placement_count', c.c_size_t),
                ('chain_length', c.c_uint16), ('di_farthest_first', c.c_bool),
                ('riset_ohms', c.c_uint32), ('fail_safe_mode', c.c_uint8),
                ('response_timeout_us', c.c_uint32), ('answers_on_di', c.c_bool),
                ('results_in_high_half', c.c_bool), ('patient', c.c_bool)]


class lumisniff_record(c.Structure):
    _fields_ = [('type', c.c_char_p), ('error', c.c_uint), ('time', c.c_int64), ('end', c.c_int64),
                ('device', c.c_uint16), ('chip', c.POINTER(lumisniff_chip)), ('has', c.c_uint),
                ('offset', c.c_uint64), ('size', c.c_uint32), ('broadcast', c.c_bool),
                ('page', c.c_int16), ('reg', c.c_int16), ('length', c.c_uint32),
                ('data', c.c_void_p), ('data_size', c.c_size_t), ('command', c.c_int16),
                ('address', c.c_uint16), ('fault', c.c_bool), ('crc', c.c_uint16),
                ('crc_wanted', c.c_uint16), ('finding', lumi_finding),
                ('finding_info', c.POINTER(lumi_finding_info))]


class lumisniff_edge(c.Structure):
    _fields_ = [('time', c.c_int64), ('high', c.c_uint8), ('floating', c.c_uint8)]


class lumisniff_line_config(c.Structure):
    _fields_ = [('bus', c.c_uint), ('pins', c.c_uint8), ('resolution_ns', c.c_uint32),
                ('baud', c.c_uint32), ('max_clock_hz', c.c_uint32), ('falling_edge', c.c_bool),
                ('edge_is_known', c.c_bool), ('inverted', c.c_uint8)]


# Stand for pointers to what is never looked into here.
class lumisniff_decoder(c.Structure):
    pass


class lumisniff_line(c.Structure):
    pass


class lumisniff_symbol(c.Structure):
    pass


Chip = c.POINTER(lumisniff_chip)
Decoder = c.POINTER(lumisniff_decoder)
Line = c.POINTER(lumisniff_line)
Record = c.POINTER(lumisniff_record)
Symbol = c.POINTER(lumisniff_symbol)

# The result, and then the parameters.
FUNCTIONS: dict[str, list[Any]] = {
    'lumi_status_message': [c.c_char_p, c.c_uint],
    'lumi_text_init': [None, c.POINTER(lumi_text), c.c_char_p, c.c_size_t],
    'lumisniff_chip_at': [Chip, c.c_size_t],
    'lumisniff_chip_named': [Chip, c.c_char_p],
    'lumisniff_chip_speaks': [c.c_bool, Chip, c.c_uint],
    'lumisniff_decoder_size': [c.c_size_t, c.c_uint],
    'lumisniff_decoder_init': [c.c_uint, c.POINTER(Decoder), c.c_void_p, c.c_size_t,
                               c.POINTER(lumisniff_config)],
    'lumisniff_decoder_put': [None, Decoder, Symbol],
    'lumisniff_decoder_take': [Record, Decoder],
    'lumisniff_describe': [None, Decoder, Record, c.c_uint, c.POINTER(lumi_text)],
    'lumisniff_line_size': [c.c_size_t, c.c_uint],
    'lumisniff_line_init': [c.c_uint, c.POINTER(Line), c.c_void_p, c.c_size_t,
                            c.POINTER(lumisniff_line_config)],
    'lumisniff_line_put': [None, Line, c.POINTER(lumisniff_edge), c.c_size_t],
    'lumisniff_line_wait': [None, Line, c.c_int64],
    'lumisniff_line_end': [None, Line, c.c_int64],
    'lumisniff_line_take': [Symbol, Line],
}


def load() -> c.CDLL:
    """The library that was installed with this file, to which a link beside it leads."""
    library = c.CDLL(os.path.join(os.path.dirname(__file__), 'liblumiwire'))
    for name, (result, *parameters) in FUNCTIONS.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, parameters
    return library
