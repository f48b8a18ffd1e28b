import pytest

from scheduler.due import visit, window
from scheduler.matching import Slot, match
from scheduler.plan import Initial, Material, PlanError, annex_d, groups_for, specimen_count
from scheduler.units import HOUR


def spans(schedule):
    assert all(row == list(range(int(row[0]), int(row[0]) + 70, 10)) for row in schedule.values())
    return {hours: (row[0], row[-1]) for hours, row in schedule.items()}


@pytest.mark.parametrize("expected_ti", [125, 130, 134.9])
def test_the_table_of_annex_d(expected_ti):
    schedule = annex_d([Material("a", expected_ti)], 20_000)
    assert spans(schedule) == {
        5040: (130, 190),
        2016: (140, 200),
        1008: (150, 210),
        552: (160, 220),
    }


def test_specimens_by_clause_5_3_2():
    materials = [Material("a", 130)]
    schedule = annex_d(materials, 20_000)
    groups = groups_for(schedule, "A", "a", 5, 8, Initial.CONDITIONED)
    assert specimen_count(groups) == 5 * 7 * 4 + 2 * 5
    assert [(g.hours, g.celsius, g.specimens) for g in groups if g.kind == "initial"] == [
        (48, 130, 10)
    ]
    assert specimen_count(groups_for(schedule, "A", "a", 5, 8, Initial.NONE)) == 140


def test_rte_starts_from_the_lower_expected_ti():
    materials = [Material("new", 152), Material("known", 138, ate=140)]
    schedule = annex_d(materials, 20_000)
    assert (len(schedule), spans(schedule)[5040]) == (4, (140, 200))


@pytest.mark.parametrize(
    ("materials", "index_hours"),
    [([Material("a", 130)], 40_000), ([Material("a", 130), Material("b", 140, ate=130)], 20_000)],
)
def test_a_long_extrapolation_takes_five_times_and_eleven_ovens(materials, index_hours):
    assert spans(annex_d(materials, index_hours)) == {
        10_080: (130, 190),
        5040: (140, 200),
        2016: (150, 210),
        1008: (160, 220),
        552: (170, 230),
    }


def test_just_over_20000_hours_still_gives_five_different_times():
    assert len(annex_d([Material("a", 130)], 20_001)) == 5


def test_an_absurd_correlation_time_is_refused():
    with pytest.raises(PlanError, match="over the limit"):
        annex_d([Material("a", 130), Material("b", 230, ate=130)], 20_000)


def test_matching_respects_set_temperatures_and_maxima():
    slots = [Slot("strong"), Slot("weak", max_celsius=150), Slot("set", 160), Slot("other", 90)]
    assert match([140, 160, 200], slots) == {140: "weak", 160: "set", 200: "strong"}
    assert match([140, 190, 200], slots) == {140: "weak", 190: None, 200: "strong"}


def test_matching_prefers_an_oven_that_is_watched():
    assert match([140], [Slot("a"), Slot("b", polled=False)]) == {140: "a"}


def test_withdrawal_windows():
    ageing, initial = window("ageing", 0, 552, 1), window("initial", 0, 48, 1)
    assert [t / HOUR for t in (ageing.opens, ageing.closes)] == pytest.approx([546.48, 557.52])
    assert [t / HOUR for t in (initial.opens, initial.due, initial.closes)] == [42, 48, 54]


def test_one_visit_takes_all_whose_windows_are_open():
    waiting = {late: window("ageing", late * HOUR, 552, 1) for late in (0, 1, 5, 6)}
    assert visit(waiting, 551.9 * HOUR) == []
    assert visit(waiting, 552 * HOUR) == [0, 1, 5]
