"""The sections, in the order that they run. Each yields paragraphs and tables."""

from collections.abc import Callable, Iterator

from ..runs import Bench
from . import (
    anytime,
    baselines,
    exact,
    formulations,
    heuristics,
    large,
    limits,
    methods,
    peers,
    plants,
    report,
    shapes,
    sites,
    solar,
    standby,
    steps,
    streams,
    weeks,
)

SECTIONS: dict[str, tuple[str, Callable[[Bench], Iterator[str]]]] = {
    "heuristics": ("Heuristics", heuristics.measure),
    "exact": ("Exact fronts", exact.measure),
    "anytime": ("Gap against time", anytime.measure),
    "weeks": ("Weeks of market prices", weeks.measure),
    "plants": ("Plants", plants.measure),
    "sites": ("Sites", sites.measure),
    "solar": ("Solar and a cap", solar.measure),
    "steps": ("Flexible job shops", steps.measure),
    "peers": ("Beside CP-SAT", peers.measure),
    "standby": ("Standby", standby.measure),
    "shapes": ("Other shapes", shapes.measure),
    "large": ("Ten times the size", large.measure),
    "limits": ("Time limits and interrupts", limits.measure),
    "methods": ("What each method is worth", methods.measure),
    "formulations": ("Formulations", formulations.measure),
    "baselines": ("Baselines", baselines.measure),
    "streams": ("Streams", streams.measure),
    "report": ("The report", report.measure),
}
