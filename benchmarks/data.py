"""The 90 instances and the plants and sites, with the answers that come with them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import TypeVar

from bpmstp_tools import Front, InputError, Instance, Schedule, generate, read_benchmark, read_fronts, read_records
from bpmstp_tools.model.front import Point

Kind = TypeVar("Kind")
Points = tuple[Point, ...]
CLASSES = {"small": range(1, 31), "MLS": range(31, 61), "VLS": range(61, 91)}


@dataclass(frozen=True)
class TimeLimits:
    """An instance with over `many_jobs` gets the longer one."""

    seconds: float
    long_seconds: float
    many_jobs: int

    def of(self, instance: Instance) -> float:
        return self.long_seconds if instance.job_count > self.many_jobs else self.seconds

    def __str__(self) -> str:
        return f"`--time-limit {self.seconds}`, or {self.long_seconds} with over {self.many_jobs} jobs"


WEEK_LIMITS, PLANT_LIMITS = TimeLimits(10, 30, 500), TimeLimits(30, 60, 200)
SITE_SECONDS = 30


@dataclass(frozen=True)
class Data:
    """`folder` is the public benchmark's, or None if the instances are generated. `reference` is by instance name."""

    instances: dict[int, Instance]
    folder: Path | None = None
    reference_file: Path | None = None
    reference: dict[str, Points] = field(default_factory=dict)
    # The folder that holds plants/, sites/ and shops/, as tests/README.md describes it.
    outside: Path | None = None

    def plants(self, suite: str) -> list[Instance]:
        """The suite "weeks", "plants" or "sites" of bpm-gen, after the given instances of its format."""
        if suite == "sites":
            return [*self.given("sites/sites.jsonl"), *generate(suite)]
        given = [one for one in self.given("plants/plants.jsonl") if bool(one.constraints) == (suite == "plants")]
        return [*given, *generate(suite)]

    def reference_schedules(self, instance: Instance) -> list[Schedule]:
        """The best that another program found for a few horizons of a given plant or site."""
        kind = "sites" if instance.format >= 3 else "plants"
        found = self._records(Schedule, f"{kind}/{kind}.jsonl", f"{kind}/reference.jsonl")
        return [schedule for schedule in found if schedule.instance.name == instance.name]

    def best_known(self, site: Instance) -> Points:
        """For a given site: the horizons and costs of the best schedules that runs on single horizons have found."""
        if not self.outside or not (self.outside / "sites/best.jsonl").is_file():
            return ()
        found = self._records(Schedule, "sites/sites.jsonl", "sites/best.jsonl")
        return tuple(sorted((it.horizon or it.makespan, it.cost) for it in found if it.instance.name == site.name))

    def shop_references(self) -> list[Schedule]:
        """The two-stage plans of the given shops."""
        return self._records(Schedule, "shops/shops.jsonl", "shops/reference.jsonl")

    def standby(self) -> list[Instance]:
        return self.given("plants/standby.jsonl")

    def given(self, name: str) -> list[Instance]:
        return self._records(Instance, name)

    def _records(self, kind: type[Kind], *names: str) -> list[Kind]:
        """Of some outside files, read as one stream. None unless the first is there."""
        if not self.outside or not (self.outside / names[0]).is_file():
            return []
        text = b"".join((self.outside / name).read_bytes() for name in names)
        return [record for record in read_records(BytesIO(text)) if isinstance(record, kind)]

    def published(self, method: str, instance: Instance) -> list[Points]:
        """The authors' own fronts, one a run. There are none for a generated instance."""
        if not self.folder or not (results := self.folder / "results" / method).is_dir():
            return []
        try:
            return [front.points for front in read_fronts([results], {int(instance.name)})]
        except InputError:
            return []


def load(data: Path | None, reference: Path | None) -> Data:
    folder = _public_folder(data) if data else None
    if folder:
        instances = {int(instance.name): instance for instance in read_benchmark(folder)}
        if lacking := [number for numbers in CLASSES.values() for number in numbers if number not in instances]:
            raise InputError(f"{folder}: instance {lacking[0]} is missing; the benchmark needs all 90")
        if not reference and (beside := folder.resolve().parent / "optimal.jsonl").is_file():
            reference = beside
    else:
        instances = dict(enumerate((instance for name in CLASSES for instance in generate(name.lower())), 1))
    return Data(instances, folder, reference, _reference(reference, instances.values()) if reference else {}, data)


def _public_folder(given: Path) -> Path:
    """`given`, or the nearest folder under it that holds instances/."""
    for depth in range(3):
        for found in sorted(given.glob("*/" * depth + "instances/Data_p1.txt")):
            return found.parent.parent
    return given


def _reference(path: Path, instances: Iterable[Instance]) -> dict[str, Points]:
    fronts = {record.instance or "": record.points for record in read_records(path) if isinstance(record, Front)}
    if not any(instance.name in fronts for instance in instances):
        raise InputError(f"{path}: it has no front for these instances; give the DATA that it was made for")
    return fronts
