from typing import NamedTuple

from ....model.fields.lists import Integers
from ._certificate import Certificate

class ArcList(NamedTuple):
    arcs: Integers
    uses: Integers
    sources: Integers
    sinks: Integers

def list_arcs(certificate: Certificate, horizon: int, limit: float, most_arcs: int) -> ArcList | None: ...
