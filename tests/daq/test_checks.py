"""What a device says of its sensor and its units is asked for at every poll."""

import pytest

from daq.bus import Bus
from daq.caveats import Caveat
from daq.commissioning import set_setpoint
from daq.profile import Profile, shipped
from daq.reading import Cause
from daq.registers import Register
from daq.sensor import Sensor
from tests.daq.rig import on
from tests.daq.test_gateways import floats, picky
from tests.support.ovens import TELL_UNITS, Ovens
from tests.support.peers import float_words, tcp_peer
from tests.support.wire import LINKS, NATIVE, FarEnd, bisynch_frame

BISYNCH, ADAM, MEMMERT = (("ei-bisynch", False), ("adam-ascii", False), ("memmert-serial", False))
ATMOWEB, SIMSERV, KEYSIGHT = NATIVE[:3]
TELLING = [link for link in (*LINKS, *NATIVE) if link[0].startswith(TELL_UNITS) and not link[1]]


@pytest.fixture
def one(rig, link):
    """A single sensor, whose silences take little time."""
    return rig(ovens=Ovens(link[0], (1,), (1,), full=True), timeout_seconds=0.05)


@on(TELLING)
def test_units_changed_before_any_request_of_a_poll(one, link):
    one.sweep()
    for number in range(1, 9):

        def switch(reply):
            one.ovens.switched ^= {1}
            return [reply]

        one.spoil(switch, number)
        for _ in range(8):
            before = one.ovens.truth()["1/1"]
            [reading] = one.poller.sweep()
            true = before or one.ovens.truth()["1/1"]
            assert reading.celsius in (None, true)
        assert reading.celsius == one.ovens.truth()["1/1"]


@on([BISYNCH, SIMSERV, ("modbus-tcp", False)])
def test_a_sensor_that_comes_back_in_mid_poll_gives_no_old_value(one):
    for number in range(1, 6):
        one.ovens.broken = {(1, 1)}
        one.ovens.celsius[1, 1] = 99.0
        one.end.fault = lambda _, reply: [reply]
        one.sweep()

        def mend(reply):
            one.ovens.broken = set()
            one.ovens.celsius[1, 1] = 150.0
            return [reply]

        one.spoil(mend, number)
        assert {one.poller.sweep()[0].celsius for _ in range(2)} <= {None, 150}


@pytest.mark.parametrize(
    ("link", "checks", "polls"),
    [
        (BISYNCH, (b"SO", b"sb"), 8),
        (BISYNCH, (b"Q1",), 8),
        (ADAM, (b"$012",), 8),
        (ADAM, (b"$01B",), 2),
        (SIMSERV, (b"10012",), 5),
        (SIMSERV, (b"11023",), 5),
        (KEYSIGHT, (b"CHEC?",), 5),
    ],
)
def test_a_check_that_meets_silence_gives_no_reading_and_goes_on(one, checks, polls):
    for _ in range(2):  # Before it has ever been answered, and after.
        one.replace(b"", *checks)
        assert [one.causes() for _ in range(polls)] == [{Cause.SILENCE}] * polls
        one.replace(b"")
        one.ovens.broken = {(1, 1)}
        assert one.causes() == {Cause.SENSOR}
        one.ovens.broken = set()
        assert (one.sweep(), Caveat.UNITS_ASSUMED in one.values["1/1"].caveats) == ({}, False)


@pytest.mark.parametrize(
    ("link", "refusal", "checks", "caveat"),
    [
        (BISYNCH, b"\x04", (b"SO", b"sb"), Caveat.FAULTS_UNSEEN),
        (BISYNCH, b"\x04", (b"Q1",), Caveat.UNITS_ASSUMED),
        (BISYNCH, b"\x04", (b"SL",), Caveat.NO_SETPOINT),
        (ADAM, b"?01\r", (b"$01B",), Caveat.FAULTS_UNSEEN),
        (SIMSERV, b"-5\r\n", (b"11023",), Caveat.UNITS_ASSUMED),
    ],
)
def test_a_refusal_is_declared_and_does_not_end_the_asking(one, refusal, checks, caveat):
    one.replace(refusal, *checks)
    assert (one.sweep(), caveat in one.values["1/1"].caveats) == ({}, True)
    one.replace(b"")
    for _ in range(4 if caveat == Caveat.NO_SETPOINT else 1):
        one.sweep()
    assert caveat not in one.values["1/1"].caveats
    one.replace(refusal, *checks)
    assert one.causes() == (set() if caveat == Caveat.NO_SETPOINT else {Cause.REFUSED})


@on([BISYNCH])
@pytest.mark.parametrize("lacking", [b"SO", b"sb"])
@pytest.mark.parametrize("reply", [b"", b"\x04"])
def test_either_flag_is_enough(one, lacking, reply):
    one.replace(reply, lacking)
    one.recovers()
    assert one.values["1/1"].caveats == ()
    one.ovens.broken = {(1, 1)}
    assert one.causes() == {Cause.SENSOR}


@on([BISYNCH, SIMSERV])
def test_a_setpoint_is_written_in_the_units_of_the_moment(one):
    one.sweep()
    one.ovens.switched = {1}
    assert set_setpoint(one.poller, "1/1", 180).problem is None
    assert one.ovens.setpoint == 180


@on([BISYNCH])
def test_units_that_are_no_temperature(one):
    one.replace(bisynch_frame("Q13"), b"Q1")
    assert one.causes() == {Cause.IMPLAUSIBLE}


@on([ADAM])
def test_an_adam_with_a_range_for_each_input(rig):
    bus, ranges = rig(units=(1,)), {b"$018C0\r": b"!01C0R0F\r", b"$018C1\r": b"!01C1R01\r"}
    bus.end.fault = lambda asked, reply: [ranges.get(asked, reply)]
    assert {name: "range 01" in f.reason for name, f in bus.sweep().items()} == {"1/2": True}
    ranges[b"$018C1\r"] = b"?01\r"
    assert set(bus.sweep()) == {"1/1", "1/2"}


@on([MEMMERT])
def test_a_memmert_that_ignores_its_mode_is_not_asked_for_its_setpoint(one):
    one.replace(b"", b"MODE")
    assert [one.sweep() for _ in range(3)] == [{}] * 3
    assert Caveat.NO_SETPOINT in one.values["1/1"].caveats
    assert not any(b"SP" in request for request in one.end.requests)


@on([MEMMERT])
def test_a_memmerts_late_setpoint_twice_over_is_no_temperature(one):
    one.sweep()
    one.replace(b"", b"SP")
    assert one.causes() == {Cause.SILENCE}
    one.spoil(lambda _: [b"OK\r\n50.0\r\n"], 1, 2)
    assert one.causes() == {Cause.NOISE}
    one.recovers()


@on([KEYSIGHT])
def test_a_logger_that_will_not_check_for_open_thermocouples(one):
    one.replace(b"0\n", b"CHEC?")
    assert one.causes() == {Cause.SENSOR}


@pytest.mark.parametrize(
    ("response", "outcome"),
    [
        (b'200 OK\r\n\r\n"Temp1Read": 28.7,', 28.7),
        (b'200 OK\r\n\r\n{"TempSet": 30, "Temp1Read": 28.7}', 28.7),
        (b'200 OK\r\nTransfer-Encoding: chunked\r\n\r\n10\r\n"Temp1Read": 28,\r\n0\r\n\r\n', 28),
        (b'200 OK\r\n\r\n"Temp1Read": "N/A",', Cause.SENSOR),
        (b'200 OK\r\n\r\n"Temp1Read": N/D,', Cause.SENSOR),
        (b'200 OK\r\n\r\n"Temp1Read": NaN,', Cause.SENSOR),
        (b'200 OK\r\n\r\n"Temp1Read": 819.1,', Cause.SENSOR),
        (b'200 OK\r\n\r\n"Temp1Read": 28,7,', Cause.SENSOR),
        (b'200 OK\r\n\r\n"TempSet": 155.0,', Cause.SENSOR),
        (b'200 OK\r\n\r\n"Temp1Read": 3276.7,', Cause.IMPLAUSIBLE),
        (b'200 OK\r\n\r\n"Temp1Read": 15', Cause.NOISE),
        (b'200 OK\r\nContent-Length: 99\r\n\r\n"Temp1Read": 15,', Cause.NOISE),
        (b"200 OK\r\n\r\n<html>A printer</html>", Cause.NOISE),
        (b"200 OK\r\n\r\n" + b" " * 70_000, Cause.NOISE),
        (b"302 Found\r\nLocation: /atmoweb?TempSet=300\r\n\r\n", Cause.REFUSED),
        (b"503 Busy\r\n\r\n", Cause.BUSY),
    ],
    ids=lambda value: str(value)[:50],
)
def test_what_atmoweb_may_send(stack, poller, response, outcome):
    end = stack.enter_context(FarEnd(*ATMOWEB, lambda _: b"HTTP/1.1 " + response))
    [reading] = poller(end.bus(), [Sensor("a", 1)]).sweep()
    assert (reading.celsius or reading.outcome.cause) == outcome
    assert [request.split()[1] for request in end.requests] == [b"/atmoweb?Temp1Read=&TempSet="]


@on([ATMOWEB])
def test_atmoweb_is_not_written_to_while_it_runs_a_programme(one):
    one.replace(b'HTTP/1.0 200 OK\r\n\r\n"CurOp": "Program",', b"CurOp")
    assert "manual mode" in set_setpoint(one.poller, "1/1", 180).problem
    assert one.ovens.setpoint == 50


C_HIGH, F_LOW = (1330, 15), (1331, 30)


@pytest.fixture
def watlow(stack, poller):
    def read(first, second, sent, *, port=None, stated=None):
        """Each port's word order and units, and those in which 155 °C is sent."""
        peer = stack.enter_context(tcp_peer())
        words = float_words(311, "little") if sent == F_LOW else float_words(155)
        for address, value in {360: words, 362: [61], 2160: words, 1904: [0, 0]}.items():
            peer.set(1, address, value)
        for address, setting in ((2488, first), (2508, second)):
            if setting:
                peer.set(1, address, [setting[0], 0, setting[1]])
        profile = shipped("watlow-pm").on_port(port) if port else shipped("watlow-pm")
        sensor = Sensor("a", 1, profile.channel(1, tcp=True), units=stated)
        read.poller = poller(Bus(**peer.bus), [sensor])
        return read.poller.sweep()[0].outcome

    return read


@pytest.mark.parametrize(
    ("ports", "keys", "caveats"),
    [
        ((F_LOW, C_HIGH, C_HIGH), {}, (Caveat.PORT_ASSUMED,)),
        ((F_LOW, C_HIGH, C_HIGH), {"port": 2}, ()),
        ((F_LOW, C_HIGH, C_HIGH), {"stated": "C"}, ()),
        ((C_HIGH, F_LOW, C_HIGH), {"port": 1}, ()),
        ((C_HIGH, F_LOW, C_HIGH), {"stated": "C"}, ()),
        ((F_LOW, F_LOW, F_LOW), {}, ()),
        ((F_LOW, None, F_LOW), {}, ()),
        ((F_LOW, (0, 0), F_LOW), {}, ()),
    ],
)
def test_a_watlow_pm_is_read_by_the_settings_of_its_port(watlow, ports, keys, caveats):
    value = watlow(*ports, **keys)
    assert (value.celsius, value.setpoint, value.caveats) == (155, 155, caveats)


def test_a_watlow_pm_that_contradicts_the_settings_or_the_profile(watlow):
    conflict = watlow(F_LOW, F_LOW, F_LOW, stated="C").reason
    assert conflict == 'the controller is set to F, but the settings say units = "C"'
    assert "Data Map 2" in watlow(None, None, C_HIGH).reason
    assert "Data Map 2" in watlow((0, 0), (0, 0), C_HIGH).reason


def test_no_setpoint_is_written_in_fahrenheit_on_an_assumption(watlow):
    watlow(C_HIGH, F_LOW, F_LOW)
    assert "comms_port" in set_setpoint(watlow.poller, "a", 180).problem


@on([KEYSIGHT])
def test_a_channel_that_the_logger_lacks_costs_only_itself(rig, link):
    logger = rig(ovens=Ovens(link[0], (1,), (1, 2, 3), full=True), timeout_seconds=0.05)
    logger.replace(b"", b"102")
    for _ in range(2):  # As many as `probe` makes.
        faults = logger.sweep()
    assert {name: fault.reason for name, fault in faults.items()} == {
        "1/2": "the logger does not know channel 102"
    }
    logger.replace(b"")
    logger.recovers()


def test_slips_in_a_profile_cannot_hide_a_broken_sensor():
    def profile(**keys):
        return Profile.model_validate({"temperature": {"address": 0, "step": 1}, **keys})

    with pytest.raises(ValueError, match="mask hides bit 3"):
        profile(status=[{"address": 9, "mask": 3, "bits": {3: "break"}}])
    shared = profile(channels=2, status=[{"address": 9, "bits": {3: "break"}}])
    assert (shared.shows_sensor_fault, "status has no step" in shared.doubts()[0]) == (False, True)
    meant = profile(channels=2, status=[{"address": 9, "step": 0, "bits": {3: "break"}}])
    assert (meant.shows_sensor_fault, meant.doubts()) == (True, [])
    tenths = {"address": 0, "scale": 0.1, "faults": [999.9]}
    assert profile(temperature=tenths).temperature.is_fault_code(9999)
    assert "divides it again" in profile(temperature=tenths, decimals={"address": 1}).doubts()[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"status": [{"address": 9, "table": "coil", "bits": {1: "break"}}]}, "only its bit 0"),
        ({"decimals": {"address": 9}}, "its own decimal point"),
        ({"setpoint": {"address": 0}}, "setpoint has the same address"),
        ({"word_order": "little"}, "overrides that of temperature"),
    ],
)
def test_more_slips_in_a_profile_are_doubted(keys, words):
    temperature = {"address": 0, "type": "float32", "word_order": "big"}
    profile = Profile.model_validate({"temperature": temperature, **keys})
    assert [words in doubt for doubt in profile.doubts()] == [True]
    assert not profile.shows_sensor_fault


def test_a_floats_fault_code_may_be_given_by_its_bits():
    register = Register(address=0, type="float32", faults=[0x4479F99A])
    sent = [register.unpack(tuple(float_words(number))) for number in (999.9, 155)]
    assert list(map(register.is_fault_code, sent)) == [True, False]


@pytest.mark.parametrize("name", ["west-provu", "nabertherm-400", "autonics-tk", "binder-mb1"])
def test_a_controller_that_gives_0_for_all_it_lacks_has_no_temperature(stack, poller, name):
    ovens = Ovens("modbus-tcp")
    ovens.modbus = picky({1025: 1}, 0)
    end = stack.enter_context(FarEnd("modbus-tcp", False, ovens))
    [reading] = poller(end.bus(), [Sensor("a", 1, shipped(name))]).sweep()
    assert "the profile may not fit" in reading.reason


@pytest.mark.parametrize("reaction", [2, 4])
def test_a_second_port_that_stops_answering_is_not_taken_for_absent(stack, poller, reaction):
    image = floats("big", {360: 311, 2160: 311, 1904: 40}) | {362: 61}
    second = {2508: 1330, 2509: 0, 2510: 30}
    image |= {2488: 1330, 2489: 0, 2490: 15} | second
    ovens = Ovens("modbus-tcp")
    ovens.modbus = picky(image, reaction)
    end = stack.enter_context(FarEnd("modbus-tcp", False, ovens))
    bus = poller(end.bus(), [Sensor("a", 1, shipped("watlow-pm").channel(1, tcp=True))])
    assert [bus.sweep()[0].celsius for _ in range(3)][-1] == 155
    for address in second:
        del image[address]
    lost = [bus.sweep()[0] for _ in range(8)]
    assert [reading.celsius for reading in lost] == [None] * 8
    assert ("comms_port = 1" in lost[-1].outcome.advice) == (reaction == 4)
