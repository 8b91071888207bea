"""One broken rule of a placement, with the phrases that sentences about it share."""

from typing import NamedTuple

from .terms import Terms


class Breach(NamedTuple):
    """The `job` runs on `machine` from `start` to `end`. The job `before` it there, if any, ends at `free`.

    `batch` has all the jobs that start with it there. Where the fault lies among those, `before` is their leader.
    """

    terms: Terms
    job: int
    machine: int
    start: int
    end: int
    before: int
    free: int
    batch: tuple[int, ...] = ()

    @classmethod
    def of_machine(cls, terms: Terms, machine: int) -> "Breach":
        """A breach of the machine alone, in which no job has a part."""
        return cls(terms, job=-1, machine=machine, start=0, end=0, before=-1, free=0)

    @property
    def job_name(self) -> str:
        return self.terms.jobs(self.job)

    @property
    def machine_name(self) -> str:
        return self.terms.machines(self.machine)

    @property
    def job_starts(self) -> str:
        return f"{self.job_name} starts at {self.terms.time(self.start)}"

    @property
    def job_ends(self) -> str:
        return f"{self.job_name} ends at {self.terms.time(self.end)}"

    @property
    def holds_machine(self) -> str:
        """A phrase that says until when the job before holds the machine."""
        return f"holds {self.machine_name} until {self.terms.time(self.free)}"
