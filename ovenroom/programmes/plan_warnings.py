"""What a plan would fall short of even if the guesses were right, and what to add."""

from collections import Counter
from collections.abc import Iterator
from math import ceil

from analysis.advice import NEAR_LIMIT
from analysis.cautions import PROOF_SPECIMENS, SHORTEST_HOURS
from ovenroom.settings.programme import Programme
from scheduler import plan

Cells = set[tuple[float, float]]  # hours and °C

_WEEK = 168


def warnings_for(programme: Programme, groups: list[plan.PlannedGroup]) -> list[str]:
    if programme.is_plain():
        return []
    cells = {
        (g.hours, g.celsius)
        for g in groups
        if g.kind == "ageing" and g.hours and g.celsius is not None
    }
    by_method = _fixed_time if programme.method == "fixed-time" else _fixed_temperature
    return [*_size(programme, cells), *by_method(programme, cells)]


def _size(programme: Programme, cells: Cells) -> Iterator[str]:
    by_time = programme.method == "fixed-time"
    sizes = Counter(hours if by_time else celsius for hours, celsius in cells)
    fewest = 1 if programme.cycles else 3
    if sum(size >= fewest for size in sizes.values()) < 3:
        outer, inner = ("times", "temperatures") if by_time else ("temperatures", "times")
        each = "" if programme.cycles else f", each with three or more {inner}"
        yield f"A result needs three or more {outer}{each}."
    quarter = programme.index_hours / 4
    if max(hours for hours, _ in cells) < quarter and not programme.cycles:
        yield (
            f"The longest time is under {quarter:g} h, so the result will be provisional. "
            f"Add a time of {_whole_weeks(quarter)} h or more."
        )
    if programme.specimens < 2:
        yield "With one specimen a group, linearity cannot be tested and there will be no result."
    if (
        any(one.proof_test for one in programme.measured())
        and programme.specimens < PROOF_SPECIMENS
    ):
        yield (
            f"A proof test should have at least {PROOF_SPECIMENS} specimens at each temperature. "
            f"Set specimens = {PROOF_SPECIMENS}."
        )


def _fixed_time(programme: Programme, cells: Cells) -> Iterator[str]:
    if programme.index_hours < 10_000 and not programme.schedule:
        yield (
            "Annex D is laid out for 20000 h. For this index time, consider your own [[schedule]]."
        )
    longest = max(hours for hours, _ in cells)
    correlation = _correlation_hours(programme)
    if correlation >= NEAR_LIMIT * longest:
        ovens = ", ".join(f"{celsius:g}" for hours, celsius in sorted(cells) if hours == longest)
        yield (
            f"The correlation time is expected near {correlation:.0f} h, which is "
            f"{correlation / longest:.2f} times the longest ageing time. At 4 times, RTE fails "
            f"the extrapolation criterion. Add a time of {_whole_weeks(correlation / 3)} h at "
            f"{ovens} °C for every material: in your own [[schedule]], or with `ovenroom extend`."
        )


def _fixed_temperature(programme: Programme, cells: Cells) -> Iterator[str]:
    coolest = min(celsius for _, celsius in cells)
    hottest = max(celsius for _, celsius in cells)
    index_hours = programme.index_hours
    needed = max(index_hours, _correlation_hours(programme)) / 4
    outcome = "the result will be provisional"
    if needed > index_hours / 4:
        outcome = "RTE fails the extrapolation criterion"
    for material in programme.guesses():
        name = material.name
        life = material.life(coolest, index_hours)
        advised = plan.coolest_oven(material, needed, index_hours)
        if life < plan.LIFE_MARGIN * needed:
            yield (
                f"{name} is expected to last {life:.0f} h in the coolest oven. If it lasts under "
                f"{needed:.0f} h, {outcome}. Add an oven at {advised:g} °C."
            )
        elif (reach := coolest - material.expected_ti) > plan.FURTHEST_KELVIN:
            yield (
                f"The TI of {name} is expected {reach:g} K below the coolest oven. Beyond 25 K "
                f"the result is at best TIg. Add an oven at {advised:g} °C."
            )
        if (shortest := material.life(hottest, index_hours)) <= SHORTEST_HOURS:
            yield (
                f"{name} is expected to last only {shortest:.0f} h at {hottest:g} °C, and should "
                f"last over {SHORTEST_HOURS:g} h. Use a cooler oven in its place."
            )
        if not programme.cycles and (times := _longer_times(material, cells, index_hours)):
            yield f"{name} may not reach the end-point by the last time. Add {', '.join(times)}."


def _longer_times(material: plan.Material, cells: Cells, index_hours: float) -> list[str]:
    """A time for each oven whose last one is too near the material's expected life."""
    last = {celsius: hours for hours, celsius in sorted(cells)}
    lives = {celsius: material.life(celsius, index_hours) for celsius in sorted(last)}
    return [
        f"{24 * ceil(1.5 * life / 24)} h at {celsius:g} °C"
        for celsius, life in lives.items()
        if last[celsius] < plan.LIFE_MARGIN * life
    ]


def _correlation_hours(programme: Programme) -> float:
    """The control's expected life at its ATE, or zero if there is no control."""
    lives = [m.life(m.ate, programme.index_hours) for m in programme.guesses() if m.ate is not None]
    return max(lives, default=0.0)


def _whole_weeks(hours: float) -> int:
    return ceil(hours / _WEEK) * _WEEK
