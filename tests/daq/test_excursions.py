import pytest

from daq.excursions import Band, Excursion, Watch

BAND = Band(180, 2)


def history(values, delay=30, watch=None, band=BAND):
    """The last word on each excursion, for readings 10 s apart."""
    watch, found = watch or Watch(delay), {}
    for step, value in enumerate(values):
        for change in watch.feed(10 * step, value, band):
            found[change.kind, change.start] = change
    return list(found.values())


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        pytest.param([180, 185, 185, 185, 180], [], id="shorter than the delay"),
        pytest.param([182, 178, 182, 182, 182, 182], [], id="the edge is in band"),
        pytest.param([180, 183, 189, 184, 183], [("above", 10, 189, None)], id="dated from first"),
        pytest.param([175, 170, 174, 176, 160, 180], [("below", 0, 160, 50)], id="lowest peak"),
        pytest.param(
            [185] * 4 + [181.9, 182.1, 181.8, 181.5], [("above", 0, 185, 70)], id="margin"
        ),
        pytest.param([180] + [None] * 4 + [180], [("no-data", 10, None, 50)], id="silence"),
        pytest.param([None, None, 180, None, None], [], id="short silences"),
        pytest.param([185, None, 185, None, 185], [("above", 0, 185, None)], id="hot and patchy"),
        pytest.param(
            [185] * 4 + [None] * 4,
            [("above", 0, 185, None), ("no-data", 40, None, None)],
            id="silence is no all-clear",
        ),
        pytest.param(
            [185] * 4 + [170] * 4,
            [("above", 0, 185, 40), ("below", 40, 170, None)],
            id="from one side to the other",
        ),
        pytest.param(
            [190, 170, 190, 170], [("below", 0, 170, None)], id="swinging across the band"
        ),
        pytest.param([185] * 4 + [181.9] * 92, [("above", 0, 185, 40)], id="settles near the edge"),
    ],
)
def test_life_cycle(values, expected):
    assert history(values) == [Excursion(*fields) for fields in expected]


def test_a_chamber_with_no_target_is_only_logged():
    assert history([25, None, None, None, None, 300], band=None) == []


def test_an_open_excursion_goes_on_after_a_restart():
    watch = Watch(30, [Excursion("above", -500, 190)])
    assert history([185, 191, 180], watch=watch) == [Excursion("above", -500, 191, 20)]
