"""The part of an instance that must run. Every quick proof is about that part alone."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..instance import Instance
from ..reason import Reason


class RequiredPart(NamedTuple):
    """The `instance` without the jobs that may be left out. `jobs` has the number of each of its jobs in the whole."""

    instance: Instance
    jobs: list[int]

    @classmethod
    def of(cls, whole: Instance) -> "RequiredPart":
        """Jobs with no names are named by their numbers in the whole, so that a message names the right ones."""
        jobs = np.flatnonzero(whole.rules.job_rows["is_optional"] == 0).tolist()
        part = whole.restricted(jobs, range(whole.machine_count))
        return cls(replace(part, drop_costs=None, jobs=part.jobs or tuple(map(str, jobs))), jobs)

    def in_the_whole(self, reason: Reason) -> Reason:
        return replace(reason, jobs=tuple(self.jobs[job] for job in reason.jobs))
