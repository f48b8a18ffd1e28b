"""The database's copy of the alarms and messages, which the commands and the page use.

`record` writes the engine's memory out. `fetch` brings back what other processes have left there:
people's answers, and notices. Neither holds the engine's lock while it waits for the database.
"""

import copy
from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.alerts import messages, notices, shelf
from ovenroom.alerts.alarms import Alarm, Alarms
from ovenroom.alerts.engine import Engine
from ovenroom.alerts.kinds import Key, Kind
from ovenroom.alerts.outbox import Letter, Message, Tone
from ovenroom.lab import Lab
from ovenroom.store.schema import AlarmRow, AlertRow, DeliveryRow
from scheduler.units import DAY

_ADVICE = " What to do: "
_RETURNS = " It has come back."
# The columns that are the engine's to set. People set `acknowledged_by` and `shelved_until`.
_COLUMNS = (
    "subject", "since", "deadline", "raised", "returns", "level", "celsius", "number",
    "first_told", "last_told", "escalated", "cleared", "closed",
)  # fmt: skip


def unclosed(session: Session) -> Sequence[AlarmRow]:
    return session.scalars(select(AlarmRow).filter_by(closed=None).order_by(AlarmRow.id)).all()


def active(session: Session) -> list[AlarmRow]:
    """With those that come and go, and have not yet had their all-clear."""
    return [row for row in unclosed(session) if row.cleared is None or (row.returns and row.number)]


def over_but_shelved(session: Session, now: float) -> list[AlarmRow]:
    """Those whose return would raise no alert."""
    listed = active(session)
    return [row for row in shelf.silenced(session, now) if row not in listed]


def numbered(session: Session, number: int) -> Sequence[AlarmRow]:
    """The alarms of one alert, open or closed."""
    return session.scalars(select(AlarmRow).filter_by(number=number).order_by(AlarmRow.id)).all()


def last_number(session: Session) -> int:
    return session.scalar(select(func.max(AlarmRow.number))) or 0


def headline(row: AlarmRow) -> str:
    return f"{row.subject} {Kind.of(row.kind).words}"


def without_advice(row: AlarmRow) -> str:
    return row.text.partition(_ADVICE)[0]


def standing(lab: Lab, row: AlarmRow) -> str:
    if shelf.is_shelved(row, lab.clock.now()):
        return f"shelved until {lab.spoken(row.shelved_until)}"
    if row.acknowledged_by:
        return f"acknowledged by {row.acknowledged_by}"
    if row.number is None:
        return "not sent yet"
    return "escalated" if row.escalated else "not acknowledged"


def unsettled(session: Session) -> dict[str, float]:
    """The chambers that are cold or silent, or only just recovering, and since when."""
    kinds = (Kind.BELOW.code, Kind.NO_DATA.code)
    return {r.subject: r.cleared or r.raised for r in unclosed(session) if r.kind in kinds}


def fetch(lab: Lab, engine: Engine) -> None:
    with lab.store.read() as session:
        rows = unclosed(session)
        shelved = shelf.newest_of_each(session, lab.clock.now())
        newest = last_number(session)
        unsent = session.scalars(select(AlertRow).where(~AlertRow.done).order_by(AlertRow.id)).all()
        deliveries = select(DeliveryRow).join(AlertRow).where(~AlertRow.done)
        taken = {(row.alert_id, row.channel) for row in session.scalars(deliveries)}
    is_first_sight = engine.knowledge is None
    with engine.changing() as memory:
        memory.alarms.last_number = max(memory.alarms.last_number, newest)
        for row in rows:
            if is_first_sight:  # As on a new box, which has the database but no memory.
                memory.alarms.unclosed.setdefault(row.key, _alarm_of(row))
            _take_answer(memory.alarms, row)
        for row in shelved:
            _take_end_of_silence(memory.alarms, row)
        known = {letter.serial for letter in memory.outbox.letters}
        for alert in unsent:
            if alert.serial not in known:
                audience = engine.audience(escalated=alert.escalated)
                owed = [channel for channel in audience if (alert.id, channel) not in taken]
                # The engine is done with its own old messages, which a restored backup may hold.
                is_news = is_first_sight or notices.is_notice(alert)
                memory.outbox.post(_letter_of(lab, alert, owed if is_news else []))
    if is_first_sight:
        engine.use(engine.room)  # Its rules go on from the alarms that it now has.


def record(lab: Lab, engine: Engine) -> None:
    with engine.changing() as memory:
        closed = [alarm for alarm in memory.alarms.closed if not alarm.is_closed_on_record]
        alarms = [copy.copy(alarm) for alarm in (*closed, *memory.alarms.unclosed.values())]
        letters = copy.deepcopy(memory.outbox.letters)
    with lab.store.write() as session:
        _write_alarms(session, alarms, lab.clock.now())
        for letter in letters:
            _write_letter(session, letter)
    done = [letter.serial for letter in letters if not letter.waiting]
    with engine.changing() as memory:
        for alarm in closed:
            alarm.is_closed_on_record = True
        memory.outbox.discard(done)
    if closed or done:
        engine.save()


def _take_answer(alarms: Alarms, row: AlarmRow) -> None:
    """An answer to an alarm's earlier number does not count: it has got worse since."""
    alarm = alarms.unclosed.get(row.key)
    answer = (row.acknowledged_by, row.shelved_until)
    if alarm is None or alarm.number != row.number:
        return
    if alarm.number is None and not _is_shelved_return(alarms, alarm, row):
        return
    if answer != alarm.answer:
        alarm.answer = answer
        alarm.acknowledged_by, alarm.shelved_until = answer
        alarms.changes += 1


def _is_shelved_return(alarms: Alarms, alarm: Alarm, row: AlarmRow) -> bool:
    """No other alarm can be answered before it is told. The row may still be its forerunner's."""
    last = alarms.last_closed(alarm.key)
    is_own_row = last is None or last.is_closed_on_record
    return is_own_row and alarm.shelved_until is not None and row.shelved_until is not None


def _take_end_of_silence(alarms: Alarms, row: AlarmRow) -> None:
    """For an alarm that is over, so that its return is told."""
    last = alarms.last_closed(Key.parse(row.key))
    if last is None or row.key in alarms.unclosed or last.number != row.number:
        return
    if row.shelved_until != last.answer[1]:
        last.answer = (row.acknowledged_by, row.shelved_until)
        last.shelved_until = row.shelved_until
        alarms.changes += 1


def _alarm_of(row: AlarmRow) -> Alarm:
    alarm = Alarm(
        key=Key.parse(row.key), text="", **{name: getattr(row, name) for name in _COLUMNS}
    )
    alarm.text = without_advice(row).removesuffix(_RETURNS)
    alarm.ending = row.all_clear
    alarm.shelved_until = row.shelved_until
    return alarm


def _letter_of(lab: Lab, alert: AlertRow, owed: list[str]) -> Letter:
    tone = Tone(alert.kind)
    body = alert.body
    if f"\n\n{lab.room.site.name}" not in body:
        body = messages.signed(lab.room, body)
    # Old trouble is no news: if it lasts, each channel is told that it is open. An all-clear may
    # have been overtaken.
    is_old_trouble = tone == Tone.TROUBLE and lab.clock.now() - alert.at > DAY
    is_stale = is_old_trouble or tone == Tone.ALL_CLEAR
    waiting = [] if is_stale else owed
    message = Message(tone, alert.title, body)
    return Letter(message, alert.at, waiting, escalated=alert.escalated, serial=alert.serial or "")


def _write_alarms(session: Session, alarms: Sequence[Alarm], now: float) -> None:
    """The closed ones come first, so that a key which is open again gets a row of its own."""
    rows = {row.key: row for row in unclosed(session)}
    for alarm in alarms:
        key = str(alarm.key)
        row = rows.pop(key, None)
        if row is None or row.number != alarm.number or _has_left_the_shelf(alarm, row):
            row = row or AlarmRow(key=key, kind=alarm.kind.code)
            row.acknowledged_by = alarm.acknowledged_by
            row.shelved_until = alarm.shelved_until
        for name in _COLUMNS:
            setattr(row, name, getattr(alarm, name))
        row.text = alarm.text
        if alarm.returns and alarm.kind != Kind.GAP:  # A gap does not return; it is asked about.
            row.text += _RETURNS
        if alarm.kind != Kind.DUE:
            row.text += _ADVICE + alarm.kind.advice
        row.all_clear = alarm.ending
        session.add(row)
    for unknown in rows.values():  # Such as those in a backup that was restored.
        unknown.cleared = unknown.cleared or now
        unknown.closed = now


def _has_left_the_shelf(alarm: Alarm, row: AlarmRow) -> bool:
    """A shelved return that gets worse has no number that could change."""
    return alarm.number is None and alarm.level > row.level


def _write_letter(session: Session, letter: Letter) -> None:
    row = session.scalar(select(AlertRow).filter_by(serial=letter.serial))
    if row is None:
        tone, title, body = letter.message
        row = AlertRow(at=letter.at, kind=str(tone), title=title, body=body, serial=letter.serial)
        row.escalated = letter.escalated
        session.add(row)
        session.flush()
    row.done = not letter.waiting
    for channel, at in letter.taken.items():
        session.merge(DeliveryRow(alert_id=row.id, channel=channel, at=at))
