"""Imports point one way, and a tool loads only what it uses."""

import json
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from scripts.tools import all_tools
from tests.support import ROOT

PACKAGE = ROOT / "bpmstp_tools"
LEVELS = {
    "runtime": -1,
    "model": 0,
    "records": 1,
    "dispatch": 1,
    "replanning": 1,
    "heuristics": 2,
    "exact": 2,
    "analysis": 2,
    "importing": 2,
    "views": 2,
    "cli": 3,
}
# The working packages stand side by side, but for these.
ACROSS = {("exact", "heuristics"), ("views", "analysis")}
HEAVY = {"highspy", "matplotlib", "pymoo", "scipy", "tqdm", "python_calamine", "chardet", "xmltodict"}
TOOLS = {tool.run.__module__ for tool in all_tools()}
# A pattern and not a parser, so that it reads Cython too.
STATEMENT = re.compile(r"(?m)^( *)(?:from +([\w.]+) +c?import +(\([^)]*\)|.*)|c?import +(bpmstp_tools[\w.]*))")


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def imports():
    """(importer, imported, is at the top level) for the modules of the package."""
    paths = [path for path in PACKAGE.glob("*/**/*") if path.suffix in (".py", ".pyx", ".pxd")]
    modules = set(map(module_of, paths))
    for path in paths:
        importer = module_of(path)
        for indent, origin, names, whole in STATEMENT.findall(path.read_text(encoding="utf-8")):
            base = resolve_name(origin or whole, importer.rpartition(".")[0])
            for imported in {base, *(f"{base}.{name}" for name in re.findall(r"\w+", names))} & modules:
                yield importer, imported, not indent


def test_packages_import_downwards():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LEVELS)
    upwards = []
    for importer, imported, _ in imports():
        upper, lower = importer.split(".")[1], imported.split(".")[1]
        if upper != lower and LEVELS[upper] <= LEVELS[lower] and (upper, lower) not in ACROSS:
            upwards.append((importer, imported))
    assert upwards == []


def test_nothing_imports_a_tool():
    assert "bpmstp_tools.cli.tools.sgs" in TOOLS
    assert [edge for edge in imports() if edge[1] in TOOLS] == []


def test_modules_form_no_cycle():
    graph = TopologicalSorter()
    for importer, imported, is_at_top in imports():
        if is_at_top:
            graph.add(importer, imported)
    order = list(graph.static_order())
    assert order.index("bpmstp_tools.model.rules._placement") < order.index("bpmstp_tools.cli.tools.sgs")


def test_the_model_has_no_cycle_even_for_its_types():
    graph = TopologicalSorter()
    for importer, imported, _ in imports():
        if importer.startswith("bpmstp_tools.model."):
            graph.add(importer, imported)
    order = list(graph.static_order())
    assert order.index("bpmstp_tools.model.rules.compiler") < order.index("bpmstp_tools.model.instance")


def loaded_by(statement):
    code = f"{statement}; import json, sys; print(json.dumps(list(sys.modules)))"
    return set(json.loads(subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True).stdout))


def test_heavy_libraries_load_only_when_they_are_used():
    assert "numpy" not in loaded_by("import bpmstp_tools")
    assert loaded_by("from scripts.tools import all_tools; [tool.parser() for tool in all_tools()]") & HEAVY == set()
