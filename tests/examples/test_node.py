import json
import re
import shutil

import pytest

from tests.support import DEMO, ROOT, assert_mentions, lines, shell

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")


def test_the_client_gets_each_kind_of_answer_and_cancels_a_run():
    done = shell("examples/node/client.mjs", cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, "")
    good, infeasible, malformed, *bursts, cancelled = done.stdout.splitlines()
    assert_mentions(good, "optimal", "2 points", "7 ... 23")
    assert_mentions(infeasible, "infeasible", "machine_shortage", "0,1")
    assert_mentions(malformed, "refused", "durations", "-2")
    assert len(bursts) >= 5 and all(re.search(r"\d+ new plans", burst) for burst in bursts)
    assert_mentions(cancelled, "feasible")


def test_a_solver_opens_another_tool_after_a_cancel_and_names_a_failure():
    script = f"""
        import {{ Solver }} from "./examples/node/solver.mjs";
        const solver = new Solver("bpm-lns", "--stream", "--time-limit", "600");
        for (const name of ["a", "b"]) {{
          const cancel = new AbortController();
          const options = {{ signal: cancel.signal, onProgress: () => cancel.abort() }};
          console.log((await solver.solve({{ ...{json.dumps(DEMO)}, name }}, options)).front.instance);
        }}
        await new Solver("bpm-lns", "--wrong").solve({{}}).catch((error) => console.log(error.message));
    """
    *names, failure = shell("node --input-type=module", script, cwd=ROOT).stdout.splitlines()
    assert names == ["a", "b"]
    assert_mentions(failure, "exit code 2", "--wrong")


def test_the_sample_method_writes_a_longest_first_schedule():
    instance = lines({"durations": [1, 3, 2], "rates": [1, 1], "prices": [1, 1, 1]})
    written = shell("examples/node/longest-first.mjs", instance, cwd=ROOT).stdout
    (schedule,) = shell("bpm-check", instance + written).records("schedule")
    assert (schedule["machine"], schedule["start"]) == ([1, 0, 1], [2, 0, 0])
