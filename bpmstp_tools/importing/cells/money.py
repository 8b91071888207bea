"""The unit of a price: which money, for how much energy."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ...model.errors import InputError
from ...model.words.phrases import shown
from .measures import with_short_energy
from .words import folded

_ENERGY = {"wh": ("Wh", Fraction(1, 1000)), "kwh": ("kWh", Fraction(1)), "mwh": ("MWh", Fraction(1000))}
_CODES = (
    "EUR USD GBP CHF AUD NZD CAD DKK NOK SEK ISK PLN CZK HUF RON BGN RSD UAH RUB TRY JPY CNY KRW INR SGD PHP ZAR BRL "
    "MXN CLP COP"
)
_CURRENCIES = {code.lower(): code for code in _CODES.split()} | {
    **{"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW"},
    **{"zl": "PLN", "kc": "CZK", "ft": "HUF", "lei": "RON", "tl": "TRY", "円": "JPY"},
    # Several countries share these, so they stay as they are.
    **{"$": "$", "dollars": "$", "¥": "¥", "kr": "kr", "rs": "Rs"},
}
_VAGUE = ("$", "¥", "kr", "Rs")
# A hundredth of a currency, and the currency where the word tells it.
_HUNDREDTHS = {
    **dict.fromkeys(("ct", "cts", "snt", "eurocent", "eurocents", "eurct", "ceur"), "EUR"),
    **dict.fromkeys(("c", "¢", "cent", "cents", "centimes", "centimos"), None),
    **dict.fromkeys(("p", "pence", "gbx"), "GBP"),
    **{"ore": "kr", "oere": "kr", "rp": "CHF", "rappen": "CHF", "gr": "PLN"},
}
_PER = ("/", "per", "pro", "par", "por", "pr", "je")


@dataclass(frozen=True)
class PriceUnit:
    """A price of 1 in the unit `label` makes one kWh cost `per_kwh` in `currency`."""

    label: str
    currency: str | None
    per_kwh: Fraction


def rounded_cost(cost: Fraction | Decimal) -> float:
    """One that comes from a division keeps few enough digits that costs still compare exactly."""
    return float(f"{float(cost):.9g}")


def _tokens(text: str) -> list[str]:
    return with_short_energy(text.replace("GBp", "pence").replace("R$", "BRL ")).split()


def is_unit_text(text: str) -> bool:
    """Does it hold nothing but a currency, an amount of energy, or the one for the other?"""
    tokens = _tokens(text)
    return bool(tokens) and all(
        token in _CURRENCIES or token in _HUNDREDTHS or token in _ENERGY or token in _PER for token in tokens
    )


def names_money(text: str) -> bool:
    tokens = _tokens(text)
    has_energy = any(token in _ENERGY for token in tokens)
    return any(token in _CURRENCIES or (has_energy and token in _HUNDREDTHS) for token in tokens)


def currency_in(text: str) -> str | None:
    """The currency that a header such as SpotPriceDKK names beyond doubt."""
    return next((code for code in map(_CURRENCIES.get, _tokens(text)) if code and code not in _VAGUE), None)


def is_currency(text: str, currency: str | None) -> bool:
    """Whether a code or a sign such as € can stand for that currency."""
    own = _CURRENCIES.get(folded(text), text.upper())
    shared = {"$": ("USD", "AUD", "NZD", "CAD", "SGD", "MXN"), "kr": ("DKK", "NOK", "SEK", "ISK"), "¥": ("JPY", "CNY")}
    return currency is not None and (
        own == currency.upper() or currency in shared.get(own, ()) or own in shared.get(currency, ())
    )


def units_within(text: str) -> list[str]:
    """The likes of "eur / mwh" in a title, which may speak of other things too."""
    tokens = _tokens(text)
    found = (tokens[max(at - 3, 0) : at + 1] for at, token in enumerate(tokens) if token in _ENERGY)
    return [" ".join(words) for words in found if names_money(" ".join(words))]


def find_unit(texts: Iterable[str]) -> PriceUnit | None:
    """The unit that some texts name between them, or None if they name no amount of energy.

    Raises InputError if they disagree.
    """
    energies: set[str] = set()
    currencies: set[str] = set()
    hundredths: set[str] = set()
    plain = False
    for text in texts:
        tokens = _tokens(text)
        if re.search(r"(?:/|per|pro) \d+ [km]?wh", " ".join(tokens)):
            raise InputError(f"the unit in {shown(text)} is not for one kWh or MWh")
        here = {token for token in tokens if token in _ENERGY}
        majors = {_CURRENCIES[token] for token in tokens if token in _CURRENCIES}
        minors = {token for at, token in enumerate(tokens) if _is_hundredth(token, tokens[at + 1 : at + 2])}
        plain |= bool(here and majors and not minors)
        energies, currencies, hundredths = energies | here, currencies | majors, hundredths | minors
    if not energies:
        return None
    implied = set(filter(None, map(_HUNDREDTHS.get, hundredths)))
    plain |= currencies == {"$"} and bool(implied)
    currencies = currencies or implied
    currencies = currencies.difference(_VAGUE) or currencies
    if len(energies) > 1 or len(currencies) > 1 or (plain and hundredths):
        named = [*sorted(currencies), *sorted(hundredths), *(_ENERGY[energy][0] for energy in sorted(energies))]
        raise InputError(f"the prices have several units ({', '.join(named)})")
    energy, kwh = _ENERGY[energies.pop()]
    currency = currencies.pop() if currencies else None
    if hundredths and currency:
        return PriceUnit(f"{min(hundredths)}/{energy}", currency, 1 / (100 * kwh))
    currency = "cents" if hundredths else currency
    return PriceUnit(f"{currency}/{energy}" if currency else f"per {energy}", currency, 1 / kwh)


def _is_hundredth(token: str, following: list[str]) -> bool:
    """A lone letter is a coin only where it stands last, or before the rest of a unit."""
    return token in _HUNDREDTHS and (len(token) > 1 or not following or is_unit_text(following[0]))


def parse_unit(text: str) -> PriceUnit:
    """The value of --unit, where any three letters may name a currency."""
    if is_unit_text(text) and (unit := find_unit([text])):
        return unit
    if other := re.fullmatch(r"([a-z]{3}) / ([km]?wh)", folded(text)):
        energy, kwh = _ENERGY[other[2]]
        return PriceUnit(f"{other[1].upper()}/{energy}", other[1].upper(), 1 / kwh)
    raise InputError(f"--unit {shown(text)} is not a unit such as EUR/MWh, ct/kWh or p/kWh")
