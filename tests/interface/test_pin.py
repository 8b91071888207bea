"""Programs written against a release keep working."""

import ast

import bpmstp_tools
from bpmstp_tools.cli.tools.show import main as show
from scripts.interface import call_facts, facts, pinned, tool_facts
from tests.support import ROOT


def test_nothing_that_was_public_is_gone():
    assert pinned()
    assert sorted(pinned() - facts()) == []


def test_all_that_is_public_is_pinned():
    assert sorted(facts() - pinned()) == [], "run make pin"


def test_the_pin_tells_an_addition_to_a_function_from_a_break():
    def kept(function):
        return set(call_facts("f", lambda a, b=1, *, c=1: None)) <= set(call_facts("f", function))

    assert kept(lambda a=1, b=1, d=1, *, c=1, e=1: None)
    assert not kept(lambda a, renamed=1, *, c=1: None)
    assert not kept(lambda a, d=1, b=1, *, c=1: None)
    assert not kept(lambda a, b, *, c=1: None)
    assert not kept(lambda a, b=1: None)
    assert not kept(lambda a, b=2, *, c=1: None)
    assert not kept(lambda a, b=1, *, c=None: None)
    assert not kept(lambda a, b=1, *, c=1, needed: None)


def test_the_pin_tells_an_addition_to_a_tool_from_a_break():
    def known(*names, **settings):
        return set(tool_facts(show._replace(configure=lambda parser: parser.add_argument(*names, **settings))))

    before = known("-k", "--kind", choices=["a", "b"])
    assert before <= known("-k", "--kind", "--sort", choices=["a", "b", "c"])
    assert not before <= known("--kind", choices=["a", "b"])
    assert not before <= known("-k", "--kind", choices=["a"])
    assert not before <= known("-k", "--kind", choices=["a", "b"], required=True)
    assert not before <= known("-k", "--kind", choices=["a", "b"], default="b")


def test_type_checkers_see_the_same_names_as_programs():
    tree = ast.parse((ROOT / "bpmstp_tools/__init__.py").read_text())
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.level]
    assert {alias.asname: node.module for node in imports for alias in node.names} == bpmstp_tools._EXPORTS
