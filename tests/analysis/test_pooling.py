"""RTE with earlier determinations of the control, against calculations written out here."""

from math import exp, hypot, log, sqrt

import pytest
from pytest import approx
from scipy import optimize, stats

from analysis import pooled_rte, rte, ti_fixed_time, ti_from_times
from tests.analysis.test_fixed_temperature import celsius_where, least_squares, lifetimes
from tests.support.data import EXAMPLES, as_csv, simulated

CONTROL = lifetimes(seed=1)
CANDIDATE = lifetimes(ti=155, seed=2)
AGAIN = lifetimes(seed=5, each=8)


def with_earlier(*earlier, control=CONTROL):
    indices = [ti_from_times(rows) for rows in earlier]
    return pooled_rte(ti_from_times(control), ti_from_times(CANDIDATE), 150, indices)


def slower(rows, factor):
    return [(celsius, hours * factor) for celsius, hours in rows]


@pytest.mark.parametrize("earlier", [[AGAIN], [AGAIN, slower(CONTROL, 1.02)[1:]]])
def test_fixed_temperatures_by_annex_a(earlier):
    tests = [(len(rows), *least_squares(rows)) for rows in (CONTROL, *earlier)]
    total = sum(n for n, _, _ in tests)

    def merged(x):  # eq. A.7
        return sum(n * line(x) for n, line, _ in tests) / total

    def merged_limit(x):  # eq. A.6 and A.8
        squares = sum(n * error(x) ** 2 * (n - 1) for n, _, error in tests)
        variance = squares / (total - len(tests))
        return merged(x) - stats.t.ppf(0.95, total - 2) * sqrt(variance / total)

    hours = exp(merged(1 / 423.15))
    line, error = least_squares(CANDIDATE)
    expected = celsius_where(line, hours)
    own_limit = celsius_where(lambda x: line(x) - stats.t.ppf(0.95, 38) * error(x), hours)
    lower = expected - hypot(150 - celsius_where(merged_limit, hours), expected - own_limit)
    found = with_earlier(*earlier)
    assert all(one.pooled for one in found.earlier)
    result = found.result
    assert (result.correlation_hours, result.rte, result.lower) == approx((hours, expected, lower))
    assert found.unpooled == rte(ti_from_times(CONTROL), ti_from_times(CANDIDATE), 150)
    assert result.rte - result.lower < found.unpooled.rte - found.unpooled.lower


def test_fixed_times_by_clause_12():
    control = ti_fixed_time(simulated(130, seed=0), 50)
    earlier = ti_fixed_time(simulated(130, seed=1, specimens=6), 50)
    candidate = ti_fixed_time(simulated(135, seed=2), 50)
    # These are the inputs of 12.2.
    one, two, other = (index.endurance.line for index in (control, earlier, candidate))
    total = one.n + two.n

    def variance(line, y):  # eq. 55 and 56
        return line.s2 * (1 + (y - line.u_mean) ** 2 / line.mu2)

    def merged(y):
        return (one.n * (one.a + one.b * y) + two.n * (two.a + two.b * y)) / total

    y = optimize.brentq(lambda y: merged(y) - 1 / 403.15, log(100), log(1e6), xtol=1e-13)
    s_a = (variance(one, y) * (one.n - 2) + variance(two, y) * (two.n - 2)) / (total - 4)
    s_b = variance(other, y)
    freedom = total + other.n - 4
    assert max(s_a / s_b, s_b / s_a) < stats.f.ppf(0.95, total - 2, total - 2)
    s_d = sqrt((s_a * (total - 2) + s_b * (other.n - 2)) / freedom * (1 / total + 1 / other.n))
    x_b = other.a + other.b * y
    found = pooled_rte(control, candidate, 130, [earlier])
    assert found.earlier[0].reason is None
    assert found.result.correlation_hours == approx(exp(y))
    assert found.result.rte == approx(1 / x_b - 273.15, abs=1e-7)
    lower = 1 / (x_b + stats.t.ppf(0.95, freedom) * s_d) - 273.15
    assert found.result.lower == approx(lower, abs=1e-7)


@pytest.mark.parametrize(
    ("earlier", "reason"),
    [
        (slower(AGAIN, 0.8), "its correlation time differs"),
        (slower(AGAIN, 1.6), "its correlation time differs"),
        (lifetimes(seed=1, sigma=0.3), "its variance differs"),
        (lifetimes(seed=5, ovens=(165, 210)), "its verdict is provisional"),
        (lifetimes(seed=5, ovens=(165,)), "cannot be compared"),
        (CONTROL, "count twice"),
        (CONTROL[1:], "count twice"),
        ([(celsius, round(hours)) for celsius, hours in CONTROL], "count twice"),
        (CANDIDATE, "count twice"),
    ],
)
def test_what_may_not_be_pooled_changes_nothing(earlier, reason):
    found = with_earlier(earlier)
    assert reason in found.earlier[0].reason
    assert (found.result.rte, found.result.lower) == (found.unpooled.rte, found.unpooled.lower)
    assert "not pooled: 1 of 1" in found.result.notes[-1]


@pytest.mark.parametrize("decimals", [0, 1])
def test_a_rounded_copy_of_destructive_data_is_not_another_determination(decimals):
    rows = simulated(seed=1)
    copy = [(hours, celsius, round(value, decimals)) for hours, celsius, value in rows]
    control, candidate, *earlier = (
        ti_fixed_time(data, 50) for data in (rows, simulated(134, seed=2), copy, simulated(seed=3))
    )
    reasons = [one.reason or "" for one in pooled_rte(control, candidate, 130, earlier).earlier]
    assert ["count twice" in reason for reason in reasons] == [True, False]


def test_two_that_contradict_each_other_are_both_left_out():
    short, long = slower(CONTROL, 0.92), slower(CONTROL, 1.08)
    assert with_earlier(short).earlier[0].pooled
    assert with_earlier(long).earlier[0].pooled
    assert ["another earlier" in one.reason for one in with_earlier(short, long).earlier] == [1, 1]


def test_pooling_does_not_rescue_a_control_that_gives_no_result():
    found = with_earlier(AGAIN, control=[row for row in CONTROL if row[0] in (165, 210)])
    assert (found.earlier[0].pooled, found.result.verdict) == (False, "provisional")


def test_a_result_that_pooling_raises_says_so():
    raised = with_earlier(slower(CONTROL, 0.92))
    gain = round(raised.result.rte, 1) - round(raised.unpooled.rte, 1)
    assert f"raises the result by {gain:.1f} K" in raised.result.notes[-1]
    assert raised.unpooled.statement in raised.result.notes[-1]
    assert "raises" not in with_earlier(slower(CONTROL, 1.08)).result.notes[-1]


def test_the_command_names_what_it_pooled_everywhere(cli):
    files = {"a": CONTROL, "b": CANDIDATE, "same": AGAIN, "odd": slower(AGAIN, 0.8)}
    for name, rows in files.items():
        cli.write(f"{name}.csv", as_csv(rows, "celsius,hours"))
    plain = ("rte", "a.csv", "b.csv", "--ate", 150, "--method", "fixed-temperature")
    command = (*plain, "--earlier", "same.csv", "--earlier", "odd.csv")
    data = cli.json(*command)
    assert [(one["file"], one["pooled"]) for one in data["earlier"]] == [
        ("same.csv", True),
        ("odd.csv", False),
    ]
    assert data["rte"] == approx(with_earlier(AGAIN).result.rte)
    assert data["unpooled"]["rte"] == cli.json(*plain)["rte"] != data["rte"]
    printed = cli(*command, "--report", "r.html", "--report", "r.fte").stdout
    for text in (printed, *((cli.folder / name).read_text() for name in ("r.html", "r.fte"))):
        assert "odd.csv is not pooled" in text
        assert "Without pooling" in text
    assert "nowhere.csv" in cli.refused(*plain, "--earlier", "nowhere.csv")


def test_a_file_written_from_the_control_is_not_another_determination(cli):
    source = EXAMPLES / "annex-g.csv"
    cli("ti", source, "--end-point", 10080, "--report", "own.ftc")
    command = ("rte", source, source, "--ate", 170, "--end-point", 10080, "--earlier", "own.ftc")
    assert "count twice" in cli.json(*command)["earlier"][0]["reason"]


def test_files_with_different_end_points_are_refused(cli):
    for name, end_point in (("a.ftd", 10080), ("b.ftd", 10000)):
        cli("ti", EXAMPLES / "annex-g.csv", "--end-point", end_point, "--report", name)
    message = cli.refused("rte", "a.ftd", "a.ftd", "--ate", 170, "--earlier", "b.ftd")
    assert "b.ftd: its end-point is 10000" in message
