"""Exact quantiles and tail areas. `scipy.special` loads much faster than `scipy.stats`."""

from scipy import special


def f_limit(p: float, numerator: float, denominator: float) -> float:
    return float(special.fdtri(numerator, denominator, p))


def t_limit(freedom: float) -> float:
    """The one-sided 95 % point, which is the one that the standards tabulate."""
    return float(special.stdtrit(freedom, 0.95))


def t_two_sided(t: float, freedom: float) -> float:
    return float(2 * special.stdtr(freedom, -abs(t)))


def chi2_limit(freedom: float) -> float:
    return float(special.chdtri(freedom, 0.05))


def chi2_tail(chi2: float, freedom: float) -> float:
    return float(special.chdtrc(freedom, chi2))
