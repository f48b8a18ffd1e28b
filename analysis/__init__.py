"""The statistics of IEC 60216: numbers in, results out."""

from analysis.data import DataError
from analysis.fixed_time import ti_fixed_time
from analysis.relative import Rte, rte
from analysis.results import Index

__all__ = ["DataError", "Index", "Rte", "rte", "ti_fixed_time"]
