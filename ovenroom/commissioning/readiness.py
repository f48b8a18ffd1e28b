"""What a room needs before a test can be left to it: which steps are done, and how to do the rest.

No step may quote a channel's URL, the heartbeat's or the database's: they hold secrets.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from ovenroom.alerts import channel_tests, history
from ovenroom.alerts.kinds import Kind
from ovenroom.chambers.status import statuses
from ovenroom.commissioning import heartbeat_state
from ovenroom.commissioning.heartbeat_state import Beat
from ovenroom.errors import counted, listing
from ovenroom.lab import Lab
from ovenroom.maintenance import backup_disk, backups
from ovenroom.settings.address import is_only_here
from ovenroom.settings.room import Room
from ovenroom.store import lock
from ovenroom.store.schema import AccountRow

_OVEN = """[[buses]]
name = "line-1"
protocol = "modbus-rtu"
device = "/dev/serial/by-id/YOUR-ADAPTER"

[[ovens]]
name = "oven-1"
bus = "line-1"
unit = 1
profile = "eurotherm-3200"
"""
_CHANNEL = '[alerts]\nurls = ["mailtos://USER:PASSWORD@mail.example.org?to=lab@example.org"]'
_HEARTBEAT = '[site]\nheartbeat_url = "https://monitor.example.org/YOUR-CHECK"'
_BACKUPS = '[backups]\nfolder = "/mnt/backup/ovenroom"\nevery_hours = 24'
_ADDRESS = '[web]\npublic_url = "https://ovens.example.org"'
_LABORATORY = '[laboratory]\nname = "YOUR LABORATORY"\naddress = "STREET, TOWN, COUNTRY"'


@dataclass(frozen=True)
class Step:
    """A step that is not done has a `mend`, and perhaps `lines` for the settings file."""

    key: str
    title: str
    found: str
    mend: str = ""
    lines: str = ""
    doubts: Sequence[str] = ()

    @property
    def is_done(self) -> bool:
        return not self.mend


def steps(lab: Lab, session: Session) -> list[Step]:
    return [
        _service(lab.room),
        _ovens(lab, session),
        _channels(lab, session),
        _heartbeat(lab.room),
        _backups(lab, session),
        _address(lab.room),
        _approver(session),
        _laboratory(lab.room),
    ]


def _service(room: Room) -> Step:
    about = ("service", "The service is running")
    if lock.is_running(room):
        return Step(*about, "It reads the ovens, sends the alerts and makes the backups.")
    return Step(
        *about,
        "It is stopped, so no oven is read and no alert is sent.",
        "Start it on the box. The manual's page on the service says how.",
    )


def _ovens(lab: Lab, session: Session) -> Step:
    about = ("ovens", "An oven answers")
    polled = [one for one in statuses(lab, session) if lab.room.chambers[one.chamber].sensors]
    if not polled:
        return Step(
            *about,
            "No oven is on a bus, so no temperature is logged or watched.",
            "Describe a bus and its ovens, with your own adapter, unit number and profile.",
            _OVEN,
        )
    answering = sum(one.celsius is not None for one in polled)
    found = f"A temperature comes from {answering} of {counted(len(polled), 'chamber')} on a bus."
    silent = [one.chamber for one in polled if one.celsius is None and one.in_service]
    doubts = [f"There is none from {listing(silent)}."] if silent and answering else []
    mend = "" if answering else "Probe the ovens. That says what to try for each one."
    return Step(*about, found, mend, doubts=doubts)


def _channels(lab: Lab, session: Session) -> Step:
    about = ("channels", "Alerts reach somebody")
    found = channel_tests.standings(lab.room, session)
    if not lab.room.file.alerts.urls:
        return Step(
            *about,
            "No channel is set, so nobody will be told of an excursion or a due group.",
            "Add a channel, and then test it. For e-mail, this page can write the line for you.",
            _CHANNEL,
        )
    doubts = [f"It fails on {one.name}: {one.failure}." for one in found if one.failure]
    if untested := [one.name for one in found if not one.worked_at and not one.failure]:
        doubts.append(f"Never tested: {listing(untested)}.")
    working = [one.worked_at for one in found if one.worked_at and not one.failure]
    text = f"Known to work: {len(working)} of {counted(len(found), 'channel')}."
    if working:
        text += f" The last message went on {lab.spoken(max(working))}."
    mend = "Test the channels, and see that the message arrives." if doubts else ""
    return Step(*about, text, mend, doubts=doubts)


def _heartbeat(room: Room) -> Step:
    about = ("heartbeat", "A heartbeat goes to an outside monitor")
    if not room.site.heartbeat_url:
        return Step(
            *about,
            "None is set. A dead box cannot send an alert, so nobody would know of it.",
            "Make a check at a monitor that expects a request every minute, and give its address.",
            _HEARTBEAT,
        )
    if not lock.is_running(room):
        return Step(*about, "It is set, but a stopped service sends none.", "Start the service.")
    match heartbeat_state.recalled(room):
        case Beat.TAKEN:
            return Step(*about, "It is sent every minute, and the monitor took the last one.")
        case Beat.FAILED:
            mend = "Check heartbeat_url under [site], and the box's network."
            return Step(*about, "It is set, but the monitor does not take it.", mend)
        case _:
            return Step(
                *about,
                "It is set, but is not being sent.",
                "It goes only while ovens are watched and alerts can leave, so see to those first.",
            )


def _backups(lab: Lab, session: Session) -> Step:
    about = ("backups", "Backups go to another disk")
    room = lab.room
    folder = room.backup_folder
    mend = "Mount a second disk under /mnt or /media, and name a folder on it."
    if not room.file.backups.every_hours:
        return Step(*about, "Backups are switched off.", mend, _BACKUPS)
    if gone := backup_disk.gone(room, session):
        return Step(*about, gone, "Mount the disk again, or confirm that this is meant.")
    if any(Kind.of(alarm.kind) == Kind.BACKUP for alarm in history.active(session)):
        mend = "Back up now, to see why. The alert ends with the service's next good backup."
        return Step(*about, "The service's last backup failed.", mend)
    if same_disk := backups.same_disk_warning(room, folder):
        return Step(*about, same_disk, mend, _BACKUPS)
    made = backups.listed(room)
    if not made:
        return Step(*about, f"{folder} holds no backup yet.", "Back up now, to see that it works.")
    return Step(*about, f"The newest in {folder} was made on {lab.spoken(made[0].at)}.")


def _address(room: Room) -> Step:
    about = ("address", "Phones can reach this page")
    if not is_only_here(room.url):
        is_plain = room.url.startswith("http:")
        doubts = ["Without https, passwords cross the network unencrypted."] if is_plain else []
        text = f"Labels and alerts lead to {room.url}. Try that address on a phone."
        return Step(*about, text, doubts=doubts)
    return Step(
        *about,
        f"Labels and alerts lead to {room.url}, which works only on the box itself.",
        "Put a proxy with https in front of the page, as the manual shows, and give its address. "
        "Print labels only after that.",
        _ADDRESS,
    )


def _approver(session: Session) -> Step:
    about = ("approver", "Somebody may approve reports")
    staff = session.scalars(select(AccountRow).filter_by(role="staff")).all()
    if approvers := sum(bool(one.may_approve) for one in staff):
        return Step(*about, f"{counted(approvers, 'account')} may.")
    if any(one.may_manage_accounts for one in staff):
        mend = "Somebody who manages the accounts can grant that right, under Accounts."
    elif staff:
        mend = "Grant that right on the box. The manual's page on access says how."
    else:
        mend = "Make the first account on the box, as the manual shows. It gets that right."
    return Step(*about, "No account may, so every report stays a draft.", mend)


def _laboratory(room: Room) -> Step:
    about = ("laboratory", "Reports name the laboratory")
    laboratory = room.file.laboratory
    address = " ".join((laboratory.address or "").split())
    if laboratory.name and address:
        return Step(*about, f"{laboratory.name}, {address}")
    parts = {"name": laboratory.name, "address": address}
    lacking = " and ".join(part for part, given in parts.items() if not given)
    found = f"Reports lack the laboratory's {lacking}, which ISO/IEC 17025 asks for."
    return Step(*about, found, "Give both.", _LABORATORY)
