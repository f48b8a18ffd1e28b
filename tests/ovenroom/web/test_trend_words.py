"""The word on a chamber's card follows its latest readings."""

import pytest

from ovenroom.web.trend_words import trend_word


def readings(period, *legs):
    """From 180 °C, each leg lasts some minutes and changes by so many kelvin a minute."""
    found = [(0, 180)]
    for minutes, rate in legs:
        for _ in range(minutes * 60 // period):
            at, celsius = found[-1]
            found.append((at + period, celsius + rate * period / 60))
    return found


@pytest.mark.parametrize("period", [10, 60])
@pytest.mark.parametrize(
    ("legs", "word"),
    [
        ([(44, 0), (10, -4), (6, 1)], "rising"),
        ([(48, 0), (10, -4), (2, 2)], "rising"),
        ([(44, 0), (10, 4), (6, -1)], "falling"),
        ([(44, 0), (10, -4), (6, 0.05)], "steady"),
        ([(20, 0), (10, -4), (30, 0)], "steady"),
        ([(60, -0.1)], "falling"),
        ([(60, 0)], "steady"),
    ],
)
def test_the_word(period, legs, word):
    assert trend_word(readings(period, *legs), tolerance=2) == word


def test_slow_polls_and_a_single_reading():
    assert trend_word(readings(600, (100, -1), (10, 1)), 2) == "rising"
    assert trend_word([(0, 180)], 2) == "steady"
