"""Columns of numbers that are no temperatures: counters, sensors' numbers, flags, differences."""

import pytest

from ovenroom.errors import InputError
from tests.ovenroom.files import logger_layouts
from tests.ovenroom.files.test_logger_structure import O1, PROBE, log, said, temperatures
from tests.support.logs import follow_advice, read


def named(name):
    head = f"{name},Time,Celsius(°C),Serial Number"
    return logger_layouts.log(head, "{n},2026-07-14 {t},{c}").replace("180.0", "180.0,0123")


@pytest.mark.parametrize("name", ["o1", "O 1", "Oven", "Ofen", "Oven temp", "180°C", "Sensor"])
@pytest.mark.parametrize("options", [O1, ""])
def test_a_loggers_name_heads_its_row_numbers(tmp_path, name, options):
    assert follow_advice(tmp_path, named(name), options) == [logger_layouts.WANTED]


def test_a_logger_that_is_named_after_another_chamber(tmp_path):
    assert 'names "o2", and not o1' in said(tmp_path, named("o2"))[1]
    assert follow_advice(tmp_path, named("o2"), "")[0][0][0] == "o2"
    with pytest.raises(InputError, match="counts the records"):
        read(tmp_path, named("o1"), "--column o1=A")


@pytest.mark.parametrize(
    ("title", "one", "other"),
    [
        ("Serial", 20481533, 20481534),
        ("Serial Number", "A17", "B22"),
        ("S/N", 533, 534),
        ("Seriennummer", 533, 534),
        ("N° de série", 533, 534),
        ("Modbus address", 1, 2),
        ("Address", "0x48", "0x49"),
        ("Unit ID", 1, 2),
        ("地址", 1, 2),
    ],
)
def test_sensors_with_numbers_are_not_mixed(tmp_path, title, one, other):
    content = log(f"Time,{title},Temp", [one, one, other] * 4, PROBE)
    assert [temperatures(way) for way in follow_advice(tmp_path, content, O1)] == [PROBE[:2] * 4]
    assert temperatures(read(tmp_path, log(f"Time,{title},Temp", [one] * 12, PROBE))) == PROBE


def test_numbers_that_take_turns_name_sensors_under_any_title(tmp_path):
    content = log("Time,Zork,Temp", [1, 2, 3] * 4, PROBE)
    assert [temperatures(way) for way in follow_advice(tmp_path, content, O1)] == [PROBE[:1] * 4]
    assert temperatures(read(tmp_path, log("Time,Zork,Temp", [0, 1] * 6, PROBE))) == PROBE


@pytest.mark.parametrize(
    ("title", "good", "bad", "wanted"),
    [
        ("Valid", "true", "false", None),
        ("Validity", 1, 0, None),
        ("Gültig", "WAHR", "FALSCH", None),
        ("Sensor OK", "yes", "no", None),
        ("Temp valid", 1, 0, None),
        ("Not valid", 0, 1, None),
        ("Sensor fault", 0, 1, None),
        ("Sensor fault", "False", "True", None),
        ("ErrorCode", 0, 17, None),
        ("Fühlerbruch", "", "x", None),
        ("Questionable", "F", "T", None),
        ("故障", 0, 1, None),
        ("Quality", "0x00000000", "0x80000000", None),
        ("StatusCode", 0, 0x40940000, None),
        ("Quality", "0xC0", "0x18", None),
        ("Quality", "0x00000000", "0x00960000", 199),
        ("Heater fault", 0, 1, 199),
        ("Overheat fault", 0, 1, 199),
        ("Door OK", 1, 0, 199),
        ("Error", 0.2, 19.0, 199),
    ],
)
def test_flags(tmp_path, title, good, bad, wanted):
    content = log(f"Time,Temp,{title}", [199, *PROBE, 199], [bad, *[good] * 12, bad])
    assert temperatures(read(tmp_path, content)) == [wanted, *PROBE, wanted]


def test_a_flag_is_of_the_probe_that_it_names(tmp_path):
    content = log("Time,o1,o2,o1 fault,o2 fault", PROBE, PROBE, [0] * 12, [1] * 12)
    assert temperatures(read(tmp_path, content, "")) == [x for v in PROBE for x in (v, None)]


def test_a_code_that_is_not_known_gets_a_warning(tmp_path):
    content = log("Time,Temp,Status", PROBE, [0] * 11 + [7])
    assert 'The meaning of "7"' in said(tmp_path, content)[1]
    assert said(tmp_path, log("Time,Temp,Valid", PROBE, [0] + [1] * 11))[1] == ""


@pytest.mark.parametrize(
    "title", ["Temperature deviation (°C)", "ΔT (K)", "Regelabweichung", "Temp (°C/min)", "PV-SP"]
)
def test_a_difference_is_no_temperature(tmp_path, title):
    small = [0.1, -0.2, 0.4] * 4
    with pytest.raises(InputError, match="holds differences"):
        read(tmp_path, log(f"Time,{title}", small))
    assert temperatures(read(tmp_path, log(f"Time,{title},T1", small, PROBE))) == PROBE


def test_a_title_that_only_sounds_like_a_difference(tmp_path):
    ways = follow_advice(tmp_path, log("Time,Delta oven (°C)", PROBE), O1)
    assert [temperatures(way) for way in ways] == [PROBE]
