"""The bytes of a block of packed readings. `docs/storage.md` describes them, and they never change.

Readings come at even steps and change little. So each column is stored as its differences, less
the usual difference, which leaves small numbers for zlib. There is no numpy here: the service
must stay small.
"""

import struct
import sys
import zlib
from array import array
from collections.abc import Sequence
from itertools import accumulate
from math import gcd
from operator import sub
from statistics import median_low
from typing import NamedTuple

FORMAT = 1

_HEAD = struct.Struct("<BI")  # the format, and the number of readings
_COLUMN = struct.Struct("<qqqB")  # the first number, the unit, the usual step, and the width
_WIDEST = 8


class Columns(NamedTuple):
    """One sensor's readings, in order of time.

    Where one is `missing`, `millicelsius` repeats the number before. No reason is 0.
    """

    millis: Sequence[int]
    millicelsius: Sequence[int]
    missing: Sequence[int]
    reasons: Sequence[int]


def pack(columns: Columns) -> bytes:
    plain = _HEAD.pack(FORMAT, len(columns.millis)) + b"".join(map(_packed_column, columns))
    # Noise suits the first strategy, and a pattern that repeats suits the second.
    return min((_deflated(plain, one) for one in (zlib.Z_RLE, zlib.Z_DEFAULT_STRATEGY)), key=len)


def unpack(data: bytes) -> Columns:
    """Raises ValueError if the bytes are damaged."""
    try:
        plain = zlib.decompress(data)
        version, count = _HEAD.unpack_from(plain)
        if version != FORMAT:
            raise ValueError(f"format {version} is unknown")
        columns = []
        place = _HEAD.size
        for _ in Columns._fields:
            first, unit, usual, width = _COLUMN.unpack_from(plain, place)
            place += _COLUMN.size
            planes = plain[place : place + width * (count - 1)]
            place += len(planes)
            columns.append(_unpacked_column(first, unit, usual, _joined(planes, width, count - 1)))
    except (zlib.error, struct.error, OverflowError) as error:
        raise ValueError(str(error)) from None
    return Columns(*columns)


def _packed_column(numbers: Sequence[int]) -> bytes:
    steps = list(map(sub, numbers[1:], numbers))
    if not any(steps):
        return _COLUMN.pack(numbers[0], 1, 0, 0)
    unit = gcd(*steps)
    usual = median_low(steps) // unit
    rests = [step // unit - usual for step in steps]
    zigzag = _little_endian(array("Q", [2 * r if r >= 0 else -2 * r - 1 for r in rests]))
    largest = max(2 * max(rests), -2 * min(rests) - 1)
    width = (largest.bit_length() + 7) // 8
    wide = zigzag.tobytes()
    planes = b"".join(wide[byte::_WIDEST] for byte in range(width))
    return _COLUMN.pack(numbers[0], unit, usual, width) + planes


def _joined(planes: bytes, width: int, count: int) -> "array[int]":
    """Numbers, from all their lowest bytes, then all their next, and so on."""
    wide = bytearray(_WIDEST * count)
    for byte in range(width):
        wide[byte::_WIDEST] = planes[byte * count : (byte + 1) * count]
    return _little_endian(array("Q", wide))


def _unpacked_column(first: int, unit: int, usual: int, zigzag: "array[int]") -> "array[int]":
    # For speed: there are few different steps, so each is worked out once.
    step_of = {z: unit * (usual + (-(z + 1) // 2 if z % 2 else z // 2)) for z in set(zigzag)}
    return array("q", accumulate(map(step_of.__getitem__, zigzag), initial=first))


def _little_endian(numbers: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers


def _deflated(plain: bytes, strategy: int) -> bytes:
    deflater = zlib.compressobj(6, strategy=strategy)
    return deflater.compress(plain) + deflater.flush()
