"""The jobs that a plan's CSV names in its last columns, as they have no rows any more."""

from collections.abc import Iterator, Sequence

from ...model.errors import InputError
from ...model.words.phrases import shown
from ...replanning.identities import REMOVED, Identity
from .entries import loose_name
from .own_columns import BETWEEN_NAMES
from .plan_evidence import Listed
from .plan_names import Namesakes

_BAR = BETWEEN_NAMES.strip()
_MOST_BARS = 8


def rowless_jobs(
    label: str, cancelled: str, former: Sequence[Identity], rows: Sequence[Identity], names: Namesakes
) -> Iterator[Listed]:
    """`cancelled` has names between bars. A plan of release 3 has only those, and no `former` jobs."""
    with_row = {loose_name(row.name) for row in rows}
    rest = f"{_BAR}{_BAR.join(map(loose_name, cancelled.split(_BAR)))}{_BAR}"
    for identity in sorted(former, key=lambda it: -len(it.name)):
        name = f"{_BAR}{_BAR.join(map(loose_name, identity.name.split(_BAR)))}{_BAR}"
        is_cancelled = identity.fingerprint != REMOVED and name in rest
        rest = rest.replace(name, _BAR, is_cancelled)
        if loose_name(identity.name) not in with_row:
            yield Listed(label, identity, is_cancelled, is_cancelled, is_cancelled)
    parts = [part for part in cancelled.split(_BAR) if part.strip() and f"{_BAR}{loose_name(part)}{_BAR}" in rest]
    last, last_end = "", 0
    for first in range(len(parts)):
        for end in range(first + 1, min(first + _MOST_BARS, len(parts)) + 1):
            name = _BAR.join(parts[first:end]).strip()
            if loose_name(name) in with_row or not names.stems_of(Identity(name)):
                continue
            if first < last_end:
                raise InputError(
                    f"{label}: its cancelled jobs may be {shown(last)} or {shown(name)}; empty that column, and give "
                    'each of its jobs a row with the status "cancelled"'
                )
            last, last_end = name, end
            yield Listed(label, Identity(name), has_begun=True, is_closed=True, is_cancelled=True)
