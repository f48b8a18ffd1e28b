"""Checks each sensor's readings on each sealed day against their seal.

Blocks whose bytes are as the audit trail vouched for need not be unpacked: the trail also says
which readings those bytes hold. In every other case the readings themselves are read.
"""

from collections import defaultdict
from collections.abc import Callable

from sqlalchemy import select

from ovenroom.errors import listing
from ovenroom.maintenance import seals
from ovenroom.store import chain, scans
from ovenroom.store.blocks import DAY_MS, EVERY_BLOCK, Block
from ovenroom.store.database import Store, plain_rows
from ovenroom.store.schema import BlockRow, ReadingRow, SensorRow

_DAMAGED = "is damaged or was altered"


def check_readings(
    store: Store,
    expected: dict[str, str],
    sensors: dict[int, SensorRow],
    progress: Callable[[float], None],
) -> tuple[int, list[str]]:
    """Returns how many sealed days there are, and what is wrong."""
    actual: dict[str, str] = {}
    fates: dict[tuple[int, int], str] = {}  # by day and sensor
    days = list(scans.days_with_readings(store))
    for done, day in enumerate(days):
        digests, damaged = _day(store, day, expected)
        actual |= digests
        fates |= {(day, sensor): _DAMAGED for sensor in damaged}
        progress(done / len(days))
    checked = set()
    for key in actual.keys() | {key for key in expected if key.startswith("readings:")}:
        day, number = map(int, key.split(":")[1:])
        if _is_sealed(day, sensors.get(number), expected):
            checked.add(day)
            if actual.get(key) != expected.get(key):
                fates.setdefault((day, number), chain.fate(key, actual, expected))
    wrong_days = defaultdict(list)
    for (day, number), fate in fates.items():
        name = sensors[number].name if number in sensors else f"sensor {number}"
        wrong_days[name, fate].append(day)
    return len(checked), [
        f"The log of {name} for {listing(map(seals.date_of, sorted(some)))} (UTC) {fate}."
        for (name, fate), some in sorted(wrong_days.items())
    ]


def _day(store: Store, day: int, expected: dict[str, str]) -> tuple[dict[str, str], set[int]]:
    """Each sensor's digest for one day, and the sensors whose blocks are not as they were made."""
    blocks: dict[int, list[Block]] = defaultdict(list)
    unvouched = set()
    with store.read() as session:
        query = EVERY_BLOCK.add_columns(BlockRow.vouched).where(BlockRow.day == day)
        for *cells, is_vouched in plain_rows(session, query):
            block = Block(*cells)
            blocks[block.sensor_id].append(block)
            if not is_vouched:
                unvouched.add(block.sensor_id)
        in_day = scans.MILLIS.between(day * DAY_MS, (day + 1) * DAY_MS - 1)
        loose = select(ReadingRow.sensor_id).where(in_day).distinct()
        to_read = set(session.scalars(loose)) if blocks else set()
    if not blocks:
        return seals.day_digests(store, day, None), set()
    digests = {}
    damaged = set()
    for sensor, own in blocks.items():
        of_bytes, _, of_readings = expected.get(seals.packed_key(day, sensor), "").partition(" ")
        is_vouched = bool(of_bytes) and sensor not in unvouched
        is_changed = is_vouched and of_bytes != seals.bytes_digest(own)
        if is_changed or not all(block.is_sound for block in own):
            damaged.add(sensor)
        elif is_vouched and sensor not in to_read:
            digests[f"readings:{day}:{sensor}"] = of_readings
        else:
            to_read.add(sensor)
    if to_read:
        digests |= seals.day_digests(store, day, to_read)
    return digests, damaged


def _is_sealed(day: int, sensor: SensorRow | None, expected: dict[str, str]) -> bool:
    if sensor and sensor.import_id is not None:
        return f"import:{sensor.import_id}" in expected
    return day < int(expected.get("sealed-until", 0)) and f"open:{day}" not in expected
