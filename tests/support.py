"""What many tests need: running real pipelines, checking the facts of messages, and judging by brute force."""

import json
import os
import re
import subprocess
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = os.environ | {"PATH": f"{ROOT / 'bin'}{os.pathsep}{os.environ['PATH']}"}
DEMO = {
    "type": "instance",
    "name": "demo",
    "durations": [3, 2, 1],
    "rates": [1],
    "prices": [1, 5, 2, 3, 9, 4, 8, 13, 7, 6],
}


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def shell(command, stdin="", cwd=None, env=None):
    """Run a pipeline of the real tools. The result also has `records`, a function of a record type."""
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        input=stdin if isinstance(stdin, bytes) else stdin.encode(),
        capture_output=True,
        cwd=cwd,
        env=ENVIRONMENT | (env or {}),
        timeout=240,
    )
    done.stdout, done.stderr = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
    done.records = lambda kind: [r for r in map(json.loads, done.stdout.split("\n")[:-1]) if r["type"] == kind]
    return done


def with_longer_limits(commands):
    """The commands with ten times each --time-limit."""
    return re.sub(r"(?<=--time-limit )\d+", lambda seconds: str(10 * int(seconds[0])), commands)


def _whole(text):
    """A pattern that matches no part of a longer word, flag, number or place.

    "3" is not in "13", "-3", "3.5", "jobs.csv:3" or "due[3]".
    """
    before = r"(?<![\w-])" if re.match(r"[\w-]", text) else ""
    after = r"(?!-?\w)" if re.search(r"\w$", text) else ""
    before += r"(?<!\d[.,])(?<![:\[])" if text[0].isdigit() else ""
    after += r"(?![.,:]\d)" if text[-1].isdigit() else ""
    return re.compile(before + re.escape(text) + after)


def _missing_facts(message, facts):
    assert facts, "any message would pass"
    missing = []
    # The longest go first, so that "2" does not take the place of "2 slots".
    for fact in sorted(facts, key=len, reverse=True):
        position = 0
        for part in fact.split(" ... "):
            if not (found := _whole(part).search(message, position)):
                missing.append(fact)
                break
            message = message[: found.start()] + "\0" * len(part) + message[found.end() :]
            position = found.end()
    return missing


def mentions(message, *facts):
    """Whether each fact has a place of its own in the message, in any order. "23 ... 24" asks for 23 before 24."""
    return not _missing_facts(message, facts)


def assert_mentions(message, *facts):
    missing = _missing_facts(message, facts)
    assert not missing, f"{missing} not in: {message}"


@contextmanager
def raises_mentioning(error_type, *facts):
    with pytest.raises(error_type) as caught:
        yield caught
    assert_mentions(str(caught.value), *facts)


def notices(caplog, *facts):
    """The logged messages that mention all the facts."""
    return [message for message in caplog.messages if mentions(message, *facts)]


def brute_force_front(durations, rates, prices):
    """The optimal front of a tiny instance, from every placement, with costs as exact fractions."""
    rates, prices = ([Fraction(str(value)) for value in values] for values in (rates, prices))
    cheapest = {}

    def place(job, busy, makespan, cost):
        if job == len(durations):
            cheapest[makespan] = min(cost, cheapest.get(makespan, cost))
            return
        duration = int(durations[job])
        for machine, rate in enumerate(rates):
            for start in range(len(prices) - duration + 1):
                slots = ((1 << duration) - 1) << (machine * len(prices) + start)
                if not busy & slots:
                    end = start + duration
                    place(job + 1, busy | slots, max(makespan, end), cost + rate * sum(prices[start:end]))

    place(0, 0, 0, Fraction(0))
    front = []
    for makespan, cost in sorted(cheapest.items()):
        if not front or cost < front[-1][1]:
            front.append((makespan, cost))
    return front


def further(cases):
    """More cases of a kind that a test has already. Only `make test-all` runs them."""
    return [pytest.param(case, marks=pytest.mark.further) for case in cases]


def one_of_each_kind(tools):
    """For a test of the runner that all tools share: a solver, the importer, the checker and a view come first."""
    usual = [tool for tool in tools if tool in ("bpm-exact", "bpm-import", "bpm-check", "bpm-show")]
    return usual + further(tool for tool in tools if tool not in usual)
