"""Frames printed in vendors' manuals and public drivers, or built from their rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from daq.profile import Profile, shipped
from daq.protocols import adam, bisynch, memmert, scpi, simserv
from daq.protocols.modbus import FRAMERS, Modbus
from daq.reading import Cause, Fault
from daq.registers import Register
from daq.sensor import Sensor
from tests.support.wire import FarEnd

RTU = Modbus("modbus-rtu")
PV = "04 30 30 31 31 50 56 05"
TRANSCRIPTS = [
    (RTU.read(2, "holding", 1, 2), "020300010002 95F8", "02030400120016 E8F8", (18, 22)),
    (RTU.read(2, "holding", 1, 2), "020300010002 95F8", "02030400B200D8 694E", (178, 216)),
    (RTU.read(1, "holding", 289, 1), "010301210001 D5FC", "0103020302 3975", (770,)),
    (RTU.read(1, "holding", 1029, 1), "010304050001 953B", "01030200B8 B836", (184,)),
    (RTU.read(1, "holding", 0x1000, 1), "010310000001 80CA", "01030200F6 3802", (246,)),
    (RTU.read(1, "holding", 0x1001, 1), "010310010001 D10A", "01030203E8 B8FA", (1000,)),
    (RTU.read(1, "discrete", 1, 2), "010200010002 A80B", "018201 8160", Cause.REFUSED),
    (RTU.write(2, 2, (250,), 6), "0206000200FA A87A", "0206000200FA A87A", (250,)),
    (RTU.write(1, 0, (0x401,), 6), "010600000401 4ACA", "018602 C3A1", Cause.REFUSED),
    (RTU.write(1, 0, (0x401,), 6), "010600000401 4ACA", "018603 0261", Cause.REFUSED),
    (
        RTU.write(2, 164, (123, 150, 250), 16),
        "021000A4000306007B009600FA 2071",
        "021000A40003 C1D8",
        (123, 150, 250),
    ),
    (
        RTU.write(1, 0x2105, (1000, 0xFC18), 16),
        "0110210500020403E8FC18 66BB",
        "011021050002 5BF5",
        (1000, 0xFC18),
    ),
    (
        Modbus("modbus-ascii").read(1, "holding", 0x1000, 1),
        b":010310000001EB\r\n".hex(),
        b":01030200f604\r\n".hex(),
        (246,),
    ),
    (bisynch.read(1, 1, "PV"), PV, "02 50 56 31 36 2E 34 03 18", "16.4"),
    (bisynch.read(1, 1, "PV"), PV, "02 50 56 32 33 03 04", "23"),
    (bisynch.read(1, 1, "PV"), PV, "02 50 56 32 34 03 03", "24"),
    (bisynch.write(1, 1, "SL", "22.0"), "04 30303131 02 534C 32322E30 03 02", "06", True),
    (memmert.read(1, "PV", 1), "49 4E 5F 50 56 5F 31 31 0D 0A", "4F 4B 0D 0A 32 32 0D 0A", "22"),
    (memmert.read(1, "PV", 1), b"IN_PV_11\r\n".hex(), b"OK\r\n14.7\r\n".hex(), "14.7"),
    (adam.read(0x12, 1), "23 31 32 30 0D", "3E 2B 31 2E 34 35 36 37 0D", "+1.4567"),
    (adam.configuration(0x45), b"$452\r".hex(), b"!45050600\r".hex(), 0x050600),
    (adam.input_range(1, 6), b"$018C5\r".hex(), b"!01C5R21\r".hex(), 0x21),
    (simserv.temperature(1), b"11004\xb61\xb61\r".hex(), b"1\xb6155.3\r\n".hex(), "155.3"),
    (simserv.temperature(1), b"11004\xb61\xb61\r".hex(), b"-8\r\n".hex(), Cause.SENSOR),
    (simserv.temperature(1), b"11004\xb61\xb61\r".hex(), b"1\xb6NaN\r\n".hex(), Cause.IMPLAUSIBLE),
    (simserv.setpoint(1), b"11002\xb61\xb61\r".hex(), b"-5\r\n".hex(), Cause.REFUSED),
    (simserv.units(1), b"11023\xb61\xb61\r".hex(), b"1\xb6\xb0C\r\n".hex(), "C"),
    (simserv.units(1), b"11023\xb61\xb61\r".hex(), b"1\xb6\xc2\xb0F\r\n".hex(), "F"),
    (simserv.units(1), b"11023\xb61\xb61\r".hex(), b"1\xb6%rH\r\n".hex(), Cause.IMPLAUSIBLE),
    (simserv.status(2), b"10012\xb62\r".hex(), b"1\xb611\r\n".hex(), 11),
    (simserv.write_setpoint(1, 155), b"11001\xb61\xb61\xb6155.0\r".hex(), b"1\r\n".hex(), True),
    (
        scpi.scan("K", [101, 102]),
        b"CONF:TEMP TC,K,(@101,102)\nTEMP:TRAN:TC:CHEC ON,(@101,102)\nUNIT:TEMP C,(@101,102)\n"
        b"FORM:READ:CHAN OFF\nFORM:READ:TIME OFF\nFORM:READ:UNIT OFF\nFORM:READ:ALAR OFF\n"
        b"READ?\n".hex(),
        b"+2.12320000E+01,+9.90000000E+37\n".hex(),
        ["+2.12320000E+01", "+9.90000000E+37"],
    ),
    (
        scpi.open_checks([101, 102]),
        b"TEMP:TRAN:TC:CHEC? (@101,102)\n".hex(),
        b"1,0\n".hex(),
        [True, False],
    ),
]


def outcome(query, received):
    try:
        return query.parse(received)
    except Fault as fault:
        return fault.cause


@pytest.mark.parametrize(("query", "request_", "reply", "meaning"), TRANSCRIPTS)
def test_whole_byte_by_byte_and_with_noise(query, request_, reply, meaning):
    reply = bytes.fromhex(reply)
    assert query.request == bytes.fromhex(request_)
    assert [outcome(query, reply[:n]) for n in range(len(reply))] == [None] * len(reply)
    assert outcome(query, reply) == outcome(query, reply + b"\x00\xff") == meaning


def register(address, **keys):
    return Profile(temperature=Register(address=address, **keys))


def bare(name):
    return Profile(temperature=shipped(name).temperature, word_order=shipped(name).word_order)


JUMO = register(0x7000, type="float32", word_order="little", fault_above=100_000)
TK = shipped("autonics-tk").model_copy(update={"setpoint": None, "output": None})
WATLOW = register(360, type="float32", word_order="little")


@pytest.mark.parametrize(
    ("profile", "request_", "reply", "celsius"),
    [
        (register(289, scale=0.1), "010301210001 D5FC", "0103020302 3975", 77.0),
        (bare("eurotherm-3200"), "010380020002 4C0B", "010304431B0000 9FB0", 155.0),
        (WATLOW, "010301680002 442B", "0103040000431B 8B08", 155.0),
        (bare("binder-mb1"), "010311A90002 1117", "0103041C124233 2D13", approx(44.777, abs=1e-3)),
        (JUMO, "010370000002 DECB", "0103048E527DB4 51ED", None),
        (bare("omron-e5cc"), "010300000002 C40B", "010304000003E8 FA8D", 1000),
        (bare("delta-dtb"), "010310000001 80CA", "01030200F6 3802", 24.6),
        (bare("delta-dtb"), "010310000001 80CA", "0103028003 9985", None),
        (bare("west-provu"), "0103880E0002 8E68", "01030441BF3333 8B0E", 23.9),
        (TK, "010403E80003 307B", "010406061100010000 CD36", 155.3),
    ],
)
def test_on_a_serial_line(stack, poller, profile, request_, reply, celsius):
    known = {bytes.fromhex(request_): bytes.fromhex(reply)}
    end = stack.enter_context(FarEnd("modbus-rtu", True, lambda asked: known.get(asked, b"")))
    [reading] = poller(end.bus(), [Sensor("a", 1, profile)]).sweep()
    assert (reading.celsius, reading.state) == (
        celsius,
        "sensor-fault" if celsius is None else "ok",
    )


@pytest.mark.parametrize(
    ("protocol", "unit", "request_", "reply", "celsius"),
    [
        ("ei-bisynch", 1, bytes.fromhex(PV), b"\x02PV16.4\x03\x18", 16.4),
        ("ei-bisynch", 1, bytes.fromhex(PV), b"\x02PV23\x03\x04", 23),
        ("ei-bisynch", 1, bytes.fromhex(PV), b"\x02PVS.br\x03\x68", None),
        ("memmert-serial", 1, b"IN_PV_11\r\n", b"OK\r\n22\r\n", 22),
        ("memmert-serial", 1, b"IN_PV_11\r\n", b"OK\r\n819.1\r\n", None),
        ("memmert-serial", 1, b"IN_PV_11\r\n", b"OK\r\n0.0\r\n", None),
        ("memmert-serial", 10, b"IN_PV_A1\r\n", b"ERR_03\r\n", None),
        ("adam-ascii", 0x12, b"#120\r", b">+1.4567\r", 1.4567),
        ("adam-ascii", 0x12, b"#120\r", b">+9999\r", None),
        ("adam-ascii", 0x12, b"#120\r", b">-0000\r", None),
        ("adam-ascii", 0x12, b"#120\r", b">7FFF\r", None),
    ],
)
def test_a_text_device_that_knows_one_request(
    stack, poller, protocol, unit, request_, reply, celsius
):
    lacks = {"ei-bisynch": b"\x04", "memmert-serial": b"ERR_10\r\n", "adam-ascii": b"?12\r"}
    known = {request_: reply, b"$122\r": b"!120F0600\r"}
    end = stack.enter_context(
        FarEnd(protocol, True, lambda asked: known.get(asked, lacks[protocol]))
    )
    [reading] = poller(end.bus(timeout_seconds=0.2), [Sensor("a", unit)]).sweep()
    assert (reading.celsius, reading.state) == (
        celsius,
        "sensor-fault" if celsius is None else "ok",
    )


@pytest.mark.parametrize("setting", [b"!010E0601\r", b"!010E0602\r"])
def test_an_adam_in_per_cent_gives_no_temperature(stack, poller, setting):
    replies = {b"#010\r": b">+023.68\r", b"$012\r": setting}
    end = stack.enter_context(
        FarEnd("adam-ascii", True, lambda asked: replies.get(asked, b"?01\r"))
    )
    [reading] = poller(end.bus(), [Sensor("a", 1)]).sweep()
    assert "engineering units" in reading.reason


QUERIES = [row[0] for row in TRANSCRIPTS] + [
    *(Modbus(protocol).read(1, table, 0, 2) for protocol in FRAMERS for table in ("input", "coil")),
    memmert.write(1, "SP", 1, "155.0"),
    adam.open_inputs(1),
]
PIECES = [
    b"OK",
    b"\r",
    b"\r\n",
    b"ERR_0",
    b":0104",
    b"\x01\x04\x04",
    b"!01",
    b">+",
    b"\x02PV",
    b".",
    b"1\xb6",
    b"\n",
    b"+1.5E",
]
JUNK = st.lists(st.binary(max_size=12) | st.sampled_from(PIECES), max_size=12).map(b"".join)


@given(st.lists(JUNK, min_size=10, max_size=10))
def test_no_bytes_crash_a_codec(some):
    for received in some:
        for query in QUERIES:
            assert isinstance(outcome(query, received), Cause | tuple | list | str | int | None)
        for number in (bisynch.number, bisynch.status_word, adam.temperature):
            try:
                assert isinstance(number(received.decode("latin-1")), float | int)
            except Fault as fault:
                assert fault.reason  # noqa: PT017


@pytest.mark.parametrize("byte", [b"\x02", b">", b":", b"\x01\x03", b"OK\r\n", b"\r", b"9"])
def test_a_flood_of_one_byte_is_no_value(byte):
    flood = (byte * 6000)[:6000]
    for query in QUERIES:
        assert isinstance(outcome(query, flood), Cause | bool | None)


@pytest.mark.parametrize(("query", "request_", "reply", "meaning"), TRANSCRIPTS[:16])
def test_no_flipped_bit_passes_a_checksum(query, request_, reply, meaning):
    size, whole = len(bytes.fromhex(reply)), int.from_bytes(bytes.fromhex(reply))
    for bit in range(8 * size):
        assert outcome(query, (whole ^ 1 << bit).to_bytes(size)) in (None, Cause.NOISE, meaning)
