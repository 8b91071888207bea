"""A formula such as [prep] + [each] * [qty]. It is parsed by `ast`, and never run as Python."""

import ast
import math
import operator
import re
from collections.abc import Callable, Container, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from ...model.words.phrases import shown
from ..cells.numbers import BadCell

# A header may have brackets of its own, as in [Power [kW]].
HEADER = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*+)\]")
_TOKEN = re.compile(rf"{HEADER.pattern}|([0-9]{{1,15}}(?:\.[0-9]{{1,15}})?|\.[0-9]{{1,15}})|([^\W\d]+|\S)")
_SIGNS = "+", "-", "*", "/", "(", ")", ",", "min", "max", "ceil"
_GRAMMAR = "it may have numbers, [header], + - * /, brackets, min, max and ceil"
_MOST_TOKENS, _MOST_CHARACTERS, _MOST_BITS = 300, 10_000, 2000
_OPERATORS: dict[type, Callable[[Fraction, Fraction], Fraction]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS: dict[str, Callable[[list[Fraction]], Fraction]] = {
    "min": min,
    "max": max,
    "ceil": lambda values: Fraction(math.ceil(values[0])),
}


class BadFormula(ValueError):
    """Its text completes a sentence about a formula."""


class EmptyTerm(ValueError):
    """What is added is not known: a product with an empty cell, or a cell whose value is missing."""


class Use(NamedTuple):
    """How a column enters a formula. One that `is_rescaled` has a number as a factor that may convert its unit."""

    header: str
    is_factor: bool = False
    is_divisor: bool = False
    is_rescaled: bool = False


class Formula:
    """In its tree, each column and each number is a name, so that Python's own literals play no part."""

    def __init__(self, text: str) -> None:
        self._headers: dict[str, str] = {}
        self._numbers: dict[str, Fraction] = {}
        tokens = _TOKEN.findall(text[:_MOST_CHARACTERS])
        if len(tokens) > _MOST_TOKENS or len(text) > _MOST_CHARACTERS:
            raise BadFormula(f"is too long; it may have {_MOST_TOKENS} numbers, columns and signs")
        source = " ".join(self._word(f"x{at}", *token) for at, token in enumerate(tokens))
        bare = HEADER.sub("[]", text)
        if re.search(r"\d,\d", bare) and (re.search(r", |,\d+,\d", bare) or not re.search("(?i)min|max", bare)):
            raise BadFormula("has a comma in a number; write 1.5, with a point")
        try:
            self._tree = ast.parse(source, mode="eval").body
        except SyntaxError:
            raise BadFormula("lacks a sign, a value or a bracket") from None
        self.uses = list(self._uses(self._tree, Use("")))
        self.headers = list(dict.fromkeys(use.header for use in self.uses))
        self.has_only_terms = not self._numbers and not any(use.is_factor for use in self.uses)

    def _word(self, name: str, header: str, number: str, sign: str) -> str:
        if sign and sign.lower() not in _SIGNS:
            raise BadFormula(f"has {shown(sign)}; {_GRAMMAR}")
        if number:
            self._numbers[name] = Fraction(number)
        elif not sign:
            self._headers[name] = header.strip()
        return sign.lower() or name

    def _uses(self, node: ast.expr, use: Use) -> Iterator[Use]:
        """Refuses all that is not in the grammar."""
        match node:
            case ast.Name(name) if name not in _SIGNS:
                if name in self._headers:
                    yield use._replace(header=self._headers[name])
            case ast.UnaryOp(operand=operand):
                yield from self._uses(operand, use)
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                yield from self._uses(left, use)
                yield from self._uses(right, use)
            case ast.BinOp(left, ast.Mult() | ast.Div() as sign, right):
                yield from self._uses(left, self._times(use, right))
                divides = use.is_divisor or isinstance(sign, ast.Div)
                yield from self._uses(right, self._times(use, left)._replace(is_divisor=divides))
            case ast.Call(ast.Name("ceil"), [_] as values, []) | ast.Call(
                ast.Name("min" | "max"), [_, _, *_] as values, []
            ):
                for value in values:
                    yield from self._uses(value, use)
            case ast.Call(ast.Name(name)) if name in _SIGNS:
                raise BadFormula("must give ceil one value, and min or max two or more")
            case _:
                raise BadFormula("lacks a sign, a value or a bracket")

    def _times(self, use: Use, factor: ast.expr) -> Use:
        """A number near 1 is an allowance or a tax, and converts no unit."""
        names = [node.id for node in ast.walk(factor) if isinstance(node, ast.Name)]
        converts = any(not 0.5 < self._numbers.get(name, 1) < 2 for name in names)
        return use._replace(is_factor=True, is_rescaled=use.is_rescaled or converts)

    def value(self, cells: Mapping[str, Fraction | None], blank: Container[str] = ()) -> Fraction | None:
        """For one row's cells by header. An empty one is None: min and max skip it, and its product is None.

        A sum skips those of the headers that are `blank`.
        """

        def of(node: ast.expr) -> Fraction | None:
            match node:
                case ast.Name(name):
                    return self._numbers[name] if name in self._numbers else cells[self._headers[name]]
                case ast.UnaryOp(sign, operand):
                    value = of(operand)
                    return -value if value and isinstance(sign, ast.USub) else value
                case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                    return _result(sign, term(left), term(right))
                case ast.BinOp(left, sign, right):
                    one, other = of(left), of(right)
                    return None if one is None or other is None else _result(sign, one, other)
                case ast.Call(ast.Name(name), arguments):
                    values = [value for value in map(of, arguments) if value is not None]
                    return _FUNCTIONS[name](values) if values else None
            raise AssertionError(ast.dump(node))

        def term(node: ast.expr) -> Fraction:
            value = of(node)
            if value is None and not (isinstance(node, ast.Name) and self._headers[node.id] in blank):
                raise EmptyTerm
            return value or Fraction(0)

        return None if cells and all(cell is None for cell in cells.values()) else of(self._tree)


def _result(sign: ast.operator, one: Fraction, other: Fraction) -> Fraction:
    if isinstance(sign, ast.Div) and not other:
        raise BadCell("divides by 0")
    value = _OPERATORS[type(sign)](one, other)
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MOST_BITS:
        raise BadCell("gives a number with too many digits")
    return value
