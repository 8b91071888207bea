"""The unit of a carbon intensity: which mass of the gas, for how much energy."""

import re
from decimal import Decimal

from .words import folded

CARBON_UNITS = "g/kWh, kg/kWh, kg/MWh, t/MWh or lb/MWh"
GRAMS = {
    **dict.fromkeys(("g", "gr", "gram", "grams", "gramm", "grammes"), Decimal(1)),
    "kg": Decimal(1000),
    **dict.fromkeys(("t", "tonne", "tonnes"), Decimal(1_000_000)),
    **dict.fromkeys(("lb", "lbs"), Decimal("453.59237")),
}
_KWH = {"k": 1, "m": 1000, "g": 1_000_000}
_GAS = re.compile(r"(?: of)?[ _]?(?:eq\.? ?)?CO[ _]?[2₂](?:[-_ ]?(?:eq|äq|e(?![a-z]))\.?)?", re.IGNORECASE)
_UNIT = re.compile(rf"(?<!\S)({'|'.join(GRAMS)})(?: /| per| pro| par| je)? ([kmg]) ?wh(?!\S)")


def without_gas(text: str) -> str:
    """For example, "400 g/kWh" for "400 gCO2eq/kWh"."""
    return _GAS.sub("", text)


def grams_a_kwh(text: str, whole: bool = False) -> Decimal | None:
    """The size of the unit that the text names or, with `whole`, that it is."""
    found = (_UNIT.fullmatch if whole else _UNIT.search)(folded(without_gas(text)))
    return GRAMS[found[1]] / _KWH[found[2]] if found else None
