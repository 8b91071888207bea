"""What downtime means for each machine: closed hours, or a breakdown after which it must warm up again."""

from collections.abc import Sequence
from typing import Any

from ...model.constraints.initial import Initial
from ...model.errors import log
from ...model.fields.spans import covered, spans_of
from ...model.words.phrases import shown
from .downtime import Downtime


def add_downtime(keys: dict[str, list[Any]], downtime: Downtime, names: Sequence[str], slots: int) -> None:
    """A row that names a machine with standby is `down`, and any other is `closed`.

    A machine that stays on need not be hot while it is down, nor until it has warmed up again.
    """
    keys["down"] = [None] * len(names)
    for machine, own in enumerate(downtime.by_machine):
        standby = keys["standby"][machine]
        closed = [*(keys["closed"][machine] or ()), *downtime.for_all, *(() if standby else own)]
        keys["closed"][machine] = sorted(closed) or None
        if not (standby and own):
            continue
        keys["down"][machine] = sorted(own)
        is_hot = covered(keys["hot"][machine], slots)
        is_cold = covered([(first, end + standby.off[0].up_slots) for first, end in own], slots)
        if (is_hot & is_cold).any():
            log.warning("%s does not stay on through its downtime, and warms up again after it", shown(names[machine]))
            keys["hot"][machine] = spans_of(is_hot & ~is_cold) or None


def start_hot_machines_on(keys: dict[str, list[Any]]) -> None:
    """Those that must be hot in the first slot."""
    firsts = zip(keys.get("initial") or [None] * len(keys["hot"]), keys["hot"], strict=True)
    keys["initial"] = [(it or Initial())._replace(on=True) if hot and hot[0][0] == 0 else it for it, hot in firsts]
