"""bpm-exact with some of its methods left out.

usage: without.py METHOD,... [bpm-exact's arguments]

The methods are names in Method, or "nothing".
"""

import sys
from functools import partial

from bpmstp_tools.cli.tools import exact
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.exact.solver import ExactRun

if __name__ == "__main__":
    names = sys.argv.pop(1).split(",")
    params = FlowParams(without=frozenset(Method[name.upper()] for name in names if name != "nothing"))
    vars(exact)["ExactRun"] = partial(ExactRun, params=params)
    exact.main()
