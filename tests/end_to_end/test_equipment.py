"""A room with every protocol, what `probe` finds out by trial, and what cannot be vouched for."""

import csv
import io
import tomllib

import pytest

from daq.bus import TRAITS
from daq.caveats import Caveat
from daq.reading import Value
from tests.daq.test_gateways import picky
from tests.support.bench import bench, polled_room
from tests.support.command import eventually
from tests.support.data import programme
from tests.support.ovens import Ovens
from tests.support.wire import FarEnd

REGISTER = "temperature = { address = 10, scale = 0.1 }"


def oven(bus, keys=""):
    return f"\n[[ovens]]\nname = '{bus}'\nbus = '{bus}'\n{keys}\n"


def test_a_room_with_every_protocol_is_logged(cli, stack, service):
    settings = "[site]\npoll_seconds = 0.2\n"
    for protocol, traits in TRAITS.items():
        end = stack.enter_context(FarEnd(protocol, traits.serial, Ovens(protocol)))
        settings += end.toml(protocol) + oven(protocol, REGISTER if "modbus" in protocol else "")
    cli.write("ovenroom.toml", settings)
    running = service()

    def logged():
        rows = list(csv.DictReader(io.StringIO(cli("readings", "export").stdout)))
        return rows if len(rows) > 8 * len(TRAITS) else None

    rows = eventually(logged)
    running.stop()
    assert {(r["chamber"], r["celsius"]) for r in rows} == {(name, "127.5") for name in TRAITS}


@pytest.mark.parametrize("protocol", ["modbus-tcp", "modbus-rtu", "ei-bisynch", "memmert-atmoweb"])
def test_probe_finds_the_time_out_that_works(cli, stack, protocol):
    end = stack.enter_context(FarEnd(protocol, TRAITS[protocol].serial, Ovens(protocol)))
    end.fault = lambda _, reply: [0.12, reply]
    keys = oven("b", REGISTER if "modbus" in protocol else "")
    cli.write("ovenroom.toml", end.toml("b", timeout_seconds=0.1) + keys)
    [sensor] = cli.json("probe", code=1)[0]["sensors"]
    assert (sensor["celsius"], "gave 127.5 °C" in sensor["advice"]) == (None, True)
    assert tomllib.loads(sensor["advice"].split("Set ")[1].split(" on ")[0]) == sensor["settings"]
    cli.write("ovenroom.toml", end.toml("b", **sensor["settings"]) + keys)
    [sensor] = cli.json("probe")[0]["sensors"]
    assert (sensor["celsius"], sensor["advice"]) == (127.5, None)


@pytest.mark.parametrize("reaction", [4, None])
def test_probe_finds_that_a_unit_needs_single_registers(cli, stack, reaction):
    ovens = Ovens("modbus-tcp")
    ovens.modbus = picky({100: 1555, 111: 1550, 119: 420, 125: 2}, reaction)
    end = stack.enter_context(FarEnd("modbus-tcp", False, ovens))
    settings = end.toml("b", timeout_seconds=0.05) + oven("b", "profile = 'nabertherm-400'")
    cli.write("ovenroom.toml", settings)
    assert "max_gap = 0" in cli("probe").stdout
    cli.write("ovenroom.toml", settings + "max_gap = 0")
    [sensor] = cli.json("probe")[0]["sensors"]
    assert (sensor["celsius"], sensor["advice"]) == (155.5, None)


def test_probe_and_status_say_that_a_controller_cannot_show_a_fault(cli, stack, service):
    end = stack.enter_context(FarEnd("ei-bisynch", True, Ovens("ei-bisynch")))
    end.fault = lambda asked, reply: [b"\x04" if asked[5:7] in (b"SO", b"sb") else reply]
    cli.write("ovenroom.toml", "[site]\npoll_seconds = 0.2\n" + end.toml("b") + oven("b"))
    words = "b: the device cannot show a sensor fault"
    assert (words in cli("probe").stdout, words in cli("status").stdout) == (True, False)
    service()
    eventually(lambda: words in cli("status").stdout)
    end.fault = lambda _, reply: [reply]
    eventually(lambda: cli.json("status")["chambers"][0]["caveats"] == [])


def test_the_report_says_what_could_not_be_seen_and_when(cli):
    def feed(hours, *caveats):
        sweep = {"a": Value(180, caveats=caveats), "b": Value(190, caveats=(Caveat.UNITS_ASSUMED,))}
        room.feed([sweep] * hours, period=3600)

    plan = programme(end_point=50, more="[[schedule]]\nhours = 9\ncelsius = [180, 190]")
    with bench(cli, polled_room({"a": "celsius = 180", "b": "celsius = 190"})) as room:
        feed(1, Caveat.TYPE_ASSUMED)
        feed(3)
        room.restart()
        feed(2, Caveat.FAULTS_UNSEEN)
        feed(1)
        feed(1, Caveat.FAULTS_UNSEEN)
        feed(5)
    cli("start", cli.write("p.toml", plan))
    cli("load", "pa66", "--hours", 9, "--at", "2025-06-15T17:00")
    cli("withdraw", "pa66", "--hours", 9, "--at", "2025-06-16T02:00")
    cli("report", "pa66", "--out", "r.html")
    report = (cli.folder / "r.html").read_text()
    assert "a from Sun 2025-06-15 19:06 UTC until Sun 2025-06-15 23:06 UTC: the device" in report
    assert ("b: the units cannot be read" in report, "thermocouple" in report) == (True, False)


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("protocol", "bus", "keys", "message"),
    [
        ("scpi-34970a", "", "channel = 141", "inputs 1 to 40 in each slot"),
        ("scpi-34970a", "", "allow_writes = true\nmax_celsius = 200", "no setpoint"),
        ("scpi-34970a", "", "references = [{ bus = 'b', channel = 101 }]", "same temperature"),
        ("memmert-atmoweb", "", "unit = 2", "must be 1 on memmert-atmoweb"),
        ("weiss-simserv", "", "max_gap = 0", "max_gap is for Modbus"),
        ("weiss-simserv", "", "thermocouple = 'K'", "set in the device itself"),
        ("modbus-tcp", "", "profile = 'yokogawa-gx'\nchannel = 51", "inputs 1 to 50"),
        ("modbus-tcp", "", "profile = 'delta-dtb'\ncomms_port = 2", "no settings for a second"),
        ("modbus-tcp", "rs485 = true", REGISTER, "rs485 goes with device"),
    ],
)
def test_keys_that_do_not_fit_the_device_are_refused(cli, protocol, bus, keys, message):
    buses = f"[[buses]]\nname = 'b'\nprotocol = '{protocol}'\nhost = '127.0.0.1'\n{bus}"
    cli.write("ovenroom.toml", buses + oven("b", keys))
    assert message in cli.refused("check")
