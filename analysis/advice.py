"""What the results so far suggest doing. `docs/advice.md` gives the rules."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from math import ceil, fsum, log, sqrt
from statistics import median

from scipy.special import stdtrit

from analysis.data import celsius_of, reciprocal
from analysis.regression import Sample, fit
from analysis.results import Group, Index, Tier

MARGIN, STEP, MOST_OVENS = 5.0, 10.0, 2
_FALSE_ALARMS = 0.01  # of time groups, for a suspicious value
_PRIOR_SPREAD = 0.5  # In ln(hours)²: how much the expected HIC weighs against the data's own.
NEAR_LIMIT = 3.5

Layout = Mapping[float, Collection[float]]


@dataclass(frozen=True)
class Advice:
    """`hours` are the times that it concerns."""

    action: str
    celsius: float | None
    hours: tuple[float, ...]
    text: str


def predict(index: Index, layout: Layout, expected_hic: float) -> dict[float, float]:
    """The temperature at which each time will reach the end-point."""
    known = {g.at: c for g in index.groups if (c := _crossing(g, index)) is not None}
    if not known:
        return {}
    ys, xs = [log(hours) for hours in known], [reciprocal(celsius) for celsius in known.values()]
    y0, x0 = fsum(ys) / len(ys), fsum(xs) / len(xs)
    # HIC belongs to the index time, where the line is cooler; in 1/T its slope is the same all
    # along.
    ti = 1 / x0 - expected_hic * (log(index.index_hours) - y0) / log(2)
    prior = (1 / max(ti, 250) - 1 / (max(ti, 250) + expected_hic)) / log(2)
    products = fsum((y - y0) * (x - x0) for x, y in zip(xs, ys, strict=True))
    slope = (products + _PRIOR_SPREAD * prior) / (fsum((y - y0) ** 2 for y in ys) + _PRIOR_SPREAD)
    line = {hours: celsius_of(x0 + slope * (log(hours) - y0)) for hours in layout}
    return {hours: c for hours, c in (line | known).items() if c is not None and hours in layout}


def ovens_to_add(index: Index, layout: Layout, expected_hic: float) -> list[Advice]:
    """`layout` gives each time's planned temperatures, whether or not they have results."""
    usable = {g.at for g in index.groups if g.tier in (Tier.LINEAR, Tier.NEARLY_LINEAR)}
    predicted = predict(index, layout, expected_hic)
    wanted: dict[tuple[str, float], list[float]] = {}
    for hours in sorted(predicted.keys() - usable):
        for action, way, edge in (
            ("add-hotter", 1, max(layout[hours])),
            ("add-cooler", -1, min(layout[hours])),
        ):
            short = ceil((way * (predicted[hours] - edge) + MARGIN) / STEP)
            for oven in range(max(0, short - MOST_OVENS - 1), short):
                wanted.setdefault((action, edge + way * STEP * (oven + 1)), []).append(hours)
    advice = []
    for (action, celsius), times in sorted(wanted.items()):
        reasons = "; ".join(
            f"at {hours:g} h near {predicted[hours]:.0f} °C, with ovens of "
            f"{min(layout[hours]):g} to {max(layout[hours]):g} °C"
            for hours in times
        )
        text = (
            f"Add {celsius:g} °C for {' and '.join(f'{hours:g} h' for hours in times)}. The "
            f"end-point should lie {MARGIN:g} K inside the range, and is expected {reasons}."
        )
        advice.append(Advice(action, celsius, tuple(times), text))
    return advice


def doubts(index: Index) -> Iterator[Advice]:
    """Groups that are not straight, and values that stand apart. Nothing is ever dropped."""
    own, other = ("h", "°C") if index.method == "fixed-time" else ("°C", "h")
    for group in index.groups:
        where, hours = f"{group.at:g} {own}", (group.at,) * (own == "h")
        bent = group.problem and group.crossing and len(group.values) >= 3
        if bent or group.tier == Tier.NEARLY_LINEAR:
            text = (
                group.problem
                or "Its means pass the test of linearity only at 0.005, which forbids TIa."
            )
            yield Advice(
                "check-linearity", None, hours, f"The group at {where} is not linear. {text}"
            )
        if found := _suspect(group):
            level, value, mean = found
            text = (
                f"The value {value:.6g} at {where} and {level:.0f} {other} is far from the others "
                f"there, whose mean is {mean:.4g}. Check the specimen and the entry. It is still "
                "used."
            )
            yield Advice("check-value", round(level if own == "h" else group.at, 1), hours, text)


def extrapolation(control: Index, ate: float, longest: float, expected_hic: float) -> list[Advice]:
    """For RTE the correlation time must stay under four times the longest ageing time."""
    if control.endurance and sum(group.end is not None for group in control.groups) > 2:
        hours = control.endurance.hours_at(ate)
    else:
        hours = control.ti and control.index_hours * 2 ** min(30, (control.ti - ate) / expected_hic)
    if not hours or hours < NEAR_LIMIT * longest:
        return []
    needed = ceil(hours / NEAR_LIMIT / 168) * 168.0
    text = (
        f"The correlation time is heading for {hours:.0f} h, {hours / longest:.1f} times the "
        f"longest ageing time; the limit is 4. Add a time of {needed:g} h for both materials."
    )
    return [Advice("add-time", None, (needed,), text)]


def _crossing(group: Group, index: Index) -> float | None:
    """Where a time group meets the end-point, even if that lies outside its ovens."""
    if (found := group.end or group.crossing) or len(group.values) < 3 or index.end_point is None:
        return found
    samples = [Sample.of(reciprocal(level), values) for level, values in group.values.items()]
    whole = fit(samples)
    if group.broken and not group.overridden:
        return _before_breaking(group, index.end_point)
    if group.overridden or not whole.has_slope():
        return None
    if (whole.line.b < 0) != group.rising:  # Post-cure: the change to the end-point is yet to come.
        is_short = all((s.mean < index.end_point) == group.rising for s in samples)
        return max(group.values) + STEP * MOST_OVENS if is_short else None
    way = 1 if whole.line.u(index.end_point) < whole.line.u_mean else -1
    # The curve is flat at both ends, so take the steeper of the whole and the nearest three.
    near = fit(samples[-3:] if way > 0 else samples[:3])
    steeper = near.has_slope() and near.line.b / whole.line.b > 1
    edge = (max if way > 0 else min)(group.values)
    reach = celsius_of((near if steeper else whole).line.u(index.end_point))
    beyond = min(way * (reach - edge), STEP * MOST_OVENS) if reach else STEP * MOST_OVENS
    return edge + way * max(0.0, beyond)


def _before_breaking(group: Group, end_point: float) -> float:
    """Halfway to the first oven that is past the end-point, since a zero shows no more."""
    ovens = list(group.values)
    past = next((c for c in ovens if median(group.values[c]) <= end_point), None)
    if past is None:
        return ovens[-1] + STEP / 2
    return (past + max((c for c in ovens if c < past), default=past - STEP)) / 2


def _suspect(group: Group) -> tuple[float, float, float] | None:
    """The value that lies furthest from its fellows, if the rest of the group's scatter rules
    chance out."""
    whole = {level: values for level, values in group.values.items() if level not in group.broken}
    samples = {level: Sample.of(level, values) for level, values in whole.items()}
    count = sum(sample.n for sample in samples.values())
    freedom, squares = count - len(samples) - 1, fsum(s.squares for s in samples.values())
    worst, found = -float(stdtrit(max(freedom, 1), _FALSE_ALARMS / 2 / max(count, 1))), None
    for level, sample in samples.items():
        for value in group.values[level] if sample.n > 2 else ():
            off = (value - sample.mean) * sample.n / (sample.n - 1)
            own = off * (value - sample.mean)
            # Scatter often grows with the property, so its own fellows' counts if it is larger.
            variance = max((squares - own) / freedom, (sample.squares - own) / (sample.n - 2))
            if (
                variance > 0
                and (t := abs(off) / sqrt(variance * sample.n / (sample.n - 1))) > worst
            ):
                worst, found = t, (level, value, value - off)
    return found
