"""A finished day's hourly summaries, as one row of their table. It takes a third of the space."""

import json
import zlib
from collections.abc import Iterable

from scheduler.summary import Gap, Summary
from scheduler.units import HOUR

# Such a row has this for its `seconds`, and ends when the day does.
SECONDS = 0


def pack(hours: Iterable[Summary]) -> bytes:
    plain = [
        [
            round(hour.end),
            list(hour.bins),
            list(hour.millis),
            hour.gaps,
            hour.low,
            hour.high,
            hour.opening,
        ]
        for hour in hours
    ]
    return zlib.compress(json.dumps(plain, separators=(",", ":")).encode())


def unpack(data: bytes) -> list[Summary]:
    return [
        Summary(end - HOUR, end, bins, millis, [Gap(*gap) for gap in gaps], low, high, opening)
        for end, bins, millis, gaps, low, high, opening in json.loads(zlib.decompress(data))
    ]
