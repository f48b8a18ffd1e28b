"""The statistics of IEC 60216: numbers in, results out. See `docs/library.md`."""

from analysis.comparison import Comparison, Repeatability, compare, repeatability
from analysis.data import DataError
from analysis.fixed_temperature import ti_destructive, ti_from_times, ti_non_destructive
from analysis.fixed_time import ti_fixed_time
from analysis.model.estimate import fit_model
from analysis.model.results import Model
from analysis.pooling import PooledRte, pooled_rte
from analysis.projection import Projection, hic_from_tep, project
from analysis.relative import Rte, rte
from analysis.results import Index

__all__ = [
    "Comparison",
    "DataError",
    "Index",
    "Model",
    "PooledRte",
    "Projection",
    "Repeatability",
    "Rte",
    "compare",
    "fit_model",
    "hic_from_tep",
    "pooled_rte",
    "project",
    "repeatability",
    "rte",
    "ti_destructive",
    "ti_fixed_time",
    "ti_from_times",
    "ti_non_destructive",
]
