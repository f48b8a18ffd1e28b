"""Two tests in one table are never pooled, and harmless columns cost no option."""

import random

import pytest

from ovenroom.errors import InputError
from ovenroom.files.results import specimens
from tests.ovenroom.files.test_result_layouts import TIMES, read, values
from tests.support.data import as_csv, simulated

GROUPS = [(552, 180, 60), (552, 200, 40), (1104, 170, 62), (1104, 190, 41)]
SCATTER = [-1.0, 0.4, 1.1, -0.3, -0.2]


def two(title, first, second, share=0.8):
    lines = [f"{title},hours,celsius,value"]
    for level, factor in ((first, 1), (second, share)):
        lines += [
            f"{level},{h},{c},{mean * factor + d:.1f}" for h, c, mean in GROUPS for d in SCATTER
        ]
    return "\n".join(lines)


def chosen(content, material=None, options="", wanted=specimens.DESTRUCTIVE):
    return specimens.of_material(read(content, wanted, options), material)


@pytest.mark.parametrize(
    "levels",
    [
        ("Grade", "PA66", "PBT"),
        ("Rezeptur Nr", "1", "2"),
        ("Thickness (mm)", "0.8", "3.0"),
        ("Ageing medium", "Air", "Oil"),
        ("Zork", "ISO 527", "ISO 178"),
    ],
)
def test_a_title_is_enough_and_material_chooses(levels):
    with pytest.raises(InputError, match="cannot be pooled; choose one with --material"):
        chosen(two(*levels, share=1))
    assert values(chosen(two(*levels), levels[2]))[:2] == [47.0, 48.4]


def test_the_values_show_it_under_any_title():
    content = two("Zork", "a", "b")
    with pytest.raises(InputError, match=r"values differ .* add --column ignore=A"):
        chosen(content)
    assert len(values(chosen(content, options="--column ignore=A"))) == 40
    assert len(values(chosen(content, "a"))) == 20
    assert "Warning" not in " ".join(chosen(two("Zork", "a", "b", share=1)).notes)


def test_times_to_end_point_show_it_too():
    lives = [
        (z, c, t * k) for z, k in (("a", 1), ("b", 3)) for c in (1, 2) for t in (9, 10, 11, 12)
    ]
    content = "Zork,celsius,hours\n" + "".join(f"{z},{c}80,{t}0\n" for z, c, t in lives)
    with pytest.raises(InputError, match="values differ"):
        chosen(content, wanted=TIMES)


def test_batches_that_differ_are_pooled_with_a_warning():
    assert "Warning: The values were pooled" in chosen(two("Batch", "7", "8")).notes[-1]


def test_a_second_division_is_refused_after_the_first_is_chosen():
    lines = two("Medium", "Air", "Oil").splitlines()
    content = f"Material,{lines[0]}\n" + "".join(f"{m},{one}\n" for m in "AB" for one in lines[1:])
    with pytest.raises(InputError, match="cannot be pooled; keep each"):
        chosen(content, "A")


def test_initial_values_need_no_medium_and_serve_each():
    content = two("Medium", "Air", "Oil") + "\n-,0,23,99"
    assert values(chosen(content, "Oil"))[-1] == 99
    assert len(values(chosen(content.replace("Oil", "air")))) == 41


def test_unaged_rows_with_an_ageing_time_are_refused():
    with pytest.raises(InputError, match='marked "Unaged"'):
        chosen(two("Condition", "Aged", "Unaged", share=1))


def test_chance_and_harmless_columns_refuse_nothing():
    chance = random.Random(1)
    for _ in range(60):
        lines = ["hours,celsius,value,Zork,Lot,Thickness (mm),Specimen,Failure mode"]
        for hours, celsius, mean in GROUPS:
            found = sorted(round(chance.gauss(mean, mean / 8)) for _ in range(8))
            lines += [
                f"{hours},{celsius},{value},{chance.choice('abc')},{chance.choice('12')},"
                f"{chance.gauss(3, 0.08):.2f},s{n},{'adhesive' if n < 4 else 'shear'}"
                for n, value in enumerate(found)
            ]
        table = chosen("\n".join(lines), options="--statistics keep")
        assert "Warning" not in " ".join(table.notes)


def test_ti_gives_the_warning_beside_its_result(cli):
    rows = [("7", *row) for row in simulated(130)] + [("8", *row) for row in simulated(138)]
    file = cli.write("r.csv", as_csv(rows, "Batch,hours,celsius,value"))
    notes = cli.json("ti", file, "--end-point", 50, code=None)["notes"]
    assert "The values were pooled" in notes[0]


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [("Environment", "23 °C / 50 %", "23 °C / 51 %"), ("Thickness (mm)", "0.04", "0.05")],
)
def test_the_test_rooms_climate_and_a_films_last_digit_divide_nothing(title, first, second):
    assert len(chosen(two(title, first, second, share=1)).records) == 40
