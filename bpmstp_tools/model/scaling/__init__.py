"""Rates, prices and late costs as integers, so that costs compare exactly."""

from .columns import NOISE
from .reach import MeterNumbers, Reach
from .rounding import COST_LIMIT
from .scaled import Scaled, Units, as_amount, scale

__all__ = ["COST_LIMIT", "NOISE", "MeterNumbers", "Reach", "Scaled", "Units", "as_amount", "scale"]
