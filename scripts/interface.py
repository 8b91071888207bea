"""What programs may rely on, as one fact a line. `make pin` adds today's facts to the pin, and never drops one."""

import dataclasses
import inspect
import json
from collections.abc import Callable, Iterator
from typing import Any

import bpmstp_tools
from bpmstp_tools.cli.runner import EXIT_CODES, Tool
from bpmstp_tools.model.generators.extensions import Extensions
from bpmstp_tools.model.generators.recipes import Recipe

from .tools import ROOT, all_tools

PIN = ROOT / "tests" / "interface" / "pinned.txt"
# Attributes that the package's own modules share. docs/api.md names them as not public.
INTERNAL = {
    "as_object",
    "dearest",
    "decode",
    "entry",
    "job_at",
    "machine_at",
    "money",
    "rules",
    "scaled",
    "scaled_cost",
    "site",
    "stretches",
    "traits",
}


def default_facts(subject: str, default: object) -> Iterator[str]:
    """A default that is a list of names may grow. One that is an object has facts of its own."""
    if isinstance(default, tuple) and default and all(isinstance(item, str) for item in default):
        yield from (f"{subject} includes {item} by default" for item in default)
    elif default is None or isinstance(default, str | int | float | tuple):
        plain = int(default) if isinstance(default, float) and default.is_integer() else default
        yield f"{subject} defaults to {json.dumps(plain, default=lambda item: type(item).__name__)}"


def tool_facts(tool: Tool) -> Iterator[str]:
    for action in tool.parser()._actions:
        for name in action.option_strings or [f"<{action.dest}>"]:
            subject = f"{tool.name} {name}"
            yield f"{subject} " + {0: "is a switch", None: "takes a value"}.get(action.nargs, "takes values")  # type: ignore[arg-type]
            yield from (f"{subject} is also {other}" for other in action.option_strings if other < name)
            yield from (f"{subject} accepts {choice}" for choice in action.choices or ())
            if type(action).__name__ in ("_AppendAction", "_ExtendAction"):
                yield f"{subject} may be repeated"
            if action.nargs != 0:
                yield from default_facts(subject, action.default)
    required = [action.dest for action in tool.parser()._actions if action.required and action.nargs != "*"]
    yield f"{tool.name} requires {', '.join(required) or 'nothing'}"


def call_facts(name: str, function: Callable[..., Any]) -> Iterator[str]:
    """Each way to pass each argument. A new parameter without a default takes away the shorter calls."""
    signature = inspect.signature(function)
    parameters = [one for one in signature.parameters.values() if "Deadline" not in str(one.annotation)]
    places = [one.name for one in parameters if one.kind is one.POSITIONAL_OR_KEYWORD]
    for count in range(len(places) + 1):
        try:
            signature.bind(*places[:count])
        except TypeError:
            continue
        yield f"python {name}({', '.join(places[:count])})"
    yield from (f"python {name} takes {one.name}=" for one in parameters if one.kind is one.KEYWORD_ONLY)
    for one in parameters:
        yield from default_facts(f"python {name} {one.name}=", one.default)


def name_facts(name: str, value: Any) -> Iterator[str]:
    yield f"python {name}"
    if isinstance(value, type) and issubclass(value, Exception):
        yield from (f"python {name} is caught as {base.__name__}" for base in value.__mro__[1:-2])
    elif callable(value):
        yield from call_facts(name, value)
    if isinstance(value, type) and (dataclasses.is_dataclass(value) or value is bpmstp_tools.Model):
        members = {*getattr(value, "__dataclass_fields__", ()), *dir(value)} - INTERNAL
        for member in (member for member in members if not member.startswith("_")):
            yield f"python {name}.{member}"
            if inspect.isroutine(method := getattr(value, member, None)):
                yield from call_facts(f"{name}.{member}", method)


def record_facts() -> Iterator[str]:
    schema = json.loads((ROOT / "bpmstp_tools" / "records.schema.json").read_text(encoding="utf-8"))
    for kind, definition in schema["$defs"].items():
        for key, rule in definition.get("properties", {}).items():
            yield f"record {kind} has {key}"
            yield from (f"record {kind} {key} accepts {choice}" for choice in rule.get("enum", ()))
        if "properties" in definition:
            yield f"record {kind} requires {', '.join(definition.get('required', ['nothing']))}"


def made_up_name_facts() -> Iterator[str]:
    """Stored schedules refer to an unnamed instance by its made-up name, so the same numbers must keep giving it."""
    numbers: dict[str, Any] = {"durations": [3, 2], "rates": [1, 2.5], "prices": [4, -0.25, 1e20]}
    labels = {"jobs": ["a", "ç"], "machines": ["m", "n"], "cost_factor": 0.001, "currency": "EUR"}
    clock = {"start": "2025-10-26T00:00+02:00", "timezone": "Europe/Berlin", "slot_minutes": 15}
    for keys in numbers, numbers | labels | clock:
        yield f"record instance {json.dumps(keys)} is named {bpmstp_tools.Instance(**keys).name}"


def facts() -> set[str]:
    return {
        *(fact for tool in all_tools() for fact in tool_facts(tool)),
        *(f"exit code {code}" for code in EXIT_CODES),
        *(fact for name in bpmstp_tools.__all__ for fact in name_facts(name, getattr(bpmstp_tools, name))),
        *(
            f"python generate takes {field.name}="
            for kind in (Recipe, Extensions)
            for field in dataclasses.fields(kind)
        ),
        *(
            fact
            for field in dataclasses.fields(Recipe)
            for fact in default_facts(f"python generate {field.name}=", field.default)
        ),
        *record_facts(),
        *made_up_name_facts(),
    }


def pinned() -> set[str]:
    return set(PIN.read_text(encoding="utf-8").splitlines()) if PIN.exists() else set()


if __name__ == "__main__":
    PIN.write_text("".join(f"{fact}\n" for fact in sorted(pinned() | facts())), encoding="utf-8")
