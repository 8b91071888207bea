"""help() explains every parameter of everything that is public, and every class has a docstring."""

import inspect
import re

import pytest

import bpmstp_tools
from scripts.interface import INTERNAL
from tests.support import ROOT

# The line that opens a class, in Python or Cython, unless a docstring follows.
BARE_CLASS = re.compile(r'(?m)^ *(?:cdef )?class (\w+)[^:]*:.*\n(?!\s*r?""")')


def callables(name):
    """The public name itself, and its public methods if it is a class."""
    value = getattr(bpmstp_tools, name)
    if not isinstance(value, type):
        yield name, value
    elif not issubclass(value, Exception):
        yield name, value
        for member in vars(value).keys() - INTERNAL:
            if not member.startswith("_") and inspect.isroutine(method := getattr(value, member)):
                yield f"{name}.{member}", method


def unexplained(function):
    """A parameter counts as explained if the docstring has it in backticks, or at the head of a line of a list."""
    return [
        one.name
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
        and "Deadline" not in str(one.annotation)
        and not re.search(rf"`\**{one.name}\b|(?m:^ *(\w+, )*{one.name}(, \w+)*(:|  ))", function.__doc__ or "")
    ]


@pytest.mark.parametrize("name", bpmstp_tools.__all__)
def test_help_explains_every_parameter(name):
    assert getattr(bpmstp_tools, name).__doc__
    assert {label: missing for label, function in callables(name) if (missing := unexplained(function))} == {}


def test_a_word_in_passing_explains_no_parameter():
    def solve(instance, seed, threads):
        """Solves `instance` on some threads.

        seed: of the random choices.
        """

    assert unexplained(solve) == ["threads"]


def test_every_class_has_a_docstring():
    sources = [path for path in (ROOT / "bpmstp_tools").rglob("*") if path.suffix in (".py", ".pyx")]
    assert BARE_CLASS.findall("class A(B):\n    x: int\n") == ["A"]
    assert [f"{path.name}: {name}" for path in sources for name in BARE_CLASS.findall(path.read_text("utf-8"))] == []
