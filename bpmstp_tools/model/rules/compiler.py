"""Turns an instance into the Rules of _rules.pxd, where the problem is defined."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..constraints import CONSTRAINTS, Constrained, constraints_of
from ..constraints.batches import has_batches
from ..scaling import Scaled
from ._rules import JOB_COLUMNS, MACHINE_COLUMNS, Rules
from .layout import Layout, Rows, always_open
from .site_arrays import SiteArrays


def compile_rules(instance: Constrained, scaled: Scaled) -> Rules:
    jobs, machines = _JOB.repeat(instance.job_count), _MACHINE.repeat(instance.machine_count)
    layout = Layout(jobs, machines, scaled, has_batches(instance))
    layout.jobs["duration"] = instance.durations
    layout.machines["rate"] = scaled.rates
    for constraint in constraints_of(instance.constraints):
        if constraint.lay_out:
            constraint.lay_out(instance, layout)
    return Rules(
        layout.jobs,
        layout.modes,
        layout.machines,
        layout.transitions,
        layout.tables,
        len(layout.families),
        scaled.prefix,
        layout.calendars or [always_open(scaled.prefix)],
        _site(layout) if instance.format >= 3 else None,
    )


def _site(layout: Layout) -> SiteArrays:
    """A job with no links can start at its release."""
    site = layout.site
    site.heads = np.maximum(site.heads, layout.jobs["release"])
    site.seal()
    return site


def _neutral_row(columns: Sequence[str], *declared: Mapping[str, int]) -> Rows:
    neutral = [pair for one in declared for pair in one.items()]
    if sorted(name for name, _ in neutral) != sorted(columns):
        raise RuntimeError(f"_tables.pxd has the columns {columns}, and the constraints declare {neutral}")
    row = np.zeros(1, [(name, np.int64) for name in columns])
    for name, value in neutral:
        row[name] = value
    return row


_JOB = _neutral_row(JOB_COLUMNS, {"duration": 0}, *(constraint.job_columns for constraint in CONSTRAINTS))
_MACHINE = _neutral_row(MACHINE_COLUMNS, {"rate": 0}, *(constraint.machine_columns for constraint in CONSTRAINTS))
