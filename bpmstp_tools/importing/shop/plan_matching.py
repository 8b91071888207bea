"""Which job each row of a plan is. The job table may have gained, lost and reordered rows since the plan was made.

A row that has begun is never given to a job by a guess, as that job would then not be made.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ...model.errors import InputError, log
from ...model.words.phrases import and_more, counted, listing, shown
from ...replanning.identities import FINGERPRINT, REMOVED, Identity
from ..cells.words import Words
from .plan_evidence import SAME, SAME_FIGURES, SAME_LABELS, Columns, Evidence, Listed, Traits, counts_rows
from .plan_names import Namesakes, copy_number

_ADD_IDS = 'add a column "id" to the job table and to the plan, with a value of its own for each of these jobs'


def matched(rows: Sequence[Listed], jobs: Sequence[Identity], names: Namesakes) -> list[int | None]:
    """The job of each row, or None if the job table lacks it. Raises InputError where that is not clear."""
    matcher = _Matcher(rows, jobs)
    for own_rows, own_jobs in names.groups([row.identity for row in rows]):
        matcher.match(own_rows, own_jobs)
    matcher.match_renamed()
    if doubts := [rows[row] for row in sorted(matcher.by_position)]:
        log.warning(
            "%s: only its place among the jobs of its name says which job %s is%s; if their rows have changed, %s",
            *(doubts[0].source, shown(doubts[0].identity.name), and_more(doubts), _ADD_IDS),
        )
    if doubts := [rows[row] for row in sorted(matcher.despite_details)]:
        log.warning(
            "%s: %s has begun, and is taken to be the job table's, though a cell differs%s; if it is another job, %s",
            *(doubts[0].source, shown(doubts[0].identity.name), and_more(doubts), _ADD_IDS),
        )
    return [matcher.job_of.get(row) for row in range(len(rows))]


class _Matcher:
    """Rows and jobs go by their indices. Jobs with equal traits are copies, which can stand in for each other."""

    def __init__(self, rows: Sequence[Listed], jobs: Sequence[Identity]) -> None:
        self._rows, self._jobs = rows, jobs
        self._columns = Columns([row.identity for row in rows], jobs)
        self._of_row = [self._columns.traits(row.identity) for row in rows]
        self._of_job = list(map(self._columns.traits, jobs))
        id_headers = self._columns.headers[Evidence.ID]
        self._ids_count_rows = any(counts_rows(job.cells[header] for job in jobs) for header in id_headers)
        self._taken: set[int] = set()
        self.job_of: dict[int, int] = {}
        self.by_position: list[int] = []
        self.despite_details: list[int] = []

    def match(self, rows: list[int], jobs: list[int]) -> None:
        """Of one name. Rows with an ID choose first, and of each kind those that are unchanged."""
        ids = {pair for job in jobs for pair in enumerate(self._of_job[job].ids) if pair[1]}
        with_id = [row for row in rows if ids.intersection(enumerate(self._of_row[row].ids))]
        others = [row for row in sorted(set(rows) - set(with_id)) if self._rows[row].identity.fingerprint != REMOVED]
        has_namesakes = len(jobs) > 1 or len(rows) > 1 or self._rows[rows[0]].identity.name != self._jobs[jobs[0]].name
        for own in with_id, others:
            if own is others:
                self._match_as_listed(own, self._free(jobs))
            left = self._match_unchanged(own, jobs, has_namesakes)
            self._match_changed(left, jobs, rows, has_namesakes)

    def match_renamed(self) -> None:
        """An ID that is a job's alone outlasts its name. An order's number is not one."""
        for at, header in enumerate(self._columns.headers[Evidence.ID]):
            if self._ids_count_rows or not Words("id uid uuid job_id").are(header):
                continue
            counts = [Counter(traits.ids[at] for traits in side) for side in (self._of_row, self._of_job)]
            jobs = {self._of_job[job].ids[at]: job for job in self._free(range(len(self._jobs)))}
            for row, traits in enumerate(self._of_row):
                own = traits.ids[at]
                if own and own in jobs and row not in self.job_of and counts[0][own] == counts[1][own] == 1:
                    self._pair([row], [jobs[own]])

    def _match_as_listed(self, rows: list[int], jobs: list[int]) -> None:
        """With no fingerprints, the names count if the plan has just these, and nothing speaks against them."""
        by_name = {self._jobs[job].name: job for job in jobs}
        names = [self._rows[row].identity.name for row in rows]
        if any(self._rows[row].identity.fingerprint for row in rows) or sorted(names) != sorted(by_name):
            return
        pairs = list(zip(rows, map(by_name.__getitem__, names), strict=True))
        for row, job in pairs:
            overrun = self._rows[row].overrun
            is_misfit = overrun(job) < 0 or (overrun(job) > 0 and not all(map(overrun, jobs)))
            if is_misfit or self._of_row[row].agreement(self._of_job[job]) < SAME:
                return
        copies = self._copies(jobs)
        for row, job in pairs:
            self._pair([row], [job])
            if self._rows[row].has_begun and len(copies) > 1:
                self.by_position += [row] if self._likeliest(row, copies, True) != (SAME, (self._of_job[job],)) else []

    def _match_unchanged(self, rows: list[int], jobs: list[int], has_namesakes: bool) -> list[int]:
        """Returns the rows that are still open."""
        copies, left = self._copies(jobs), []
        wanted: dict[Traits, list[int]] = defaultdict(list)
        for row in rows:
            if row in self.job_of:
                continue
            agreement, kinds = self._likeliest(row, copies, has_namesakes)
            if agreement == SAME and len(kinds) == 1:
                wanted[kinds[0]].append(row)
            else:
                left.append(row)
        for kind, own in wanted.items():
            self._pair_copies(own, copies[kind])
        return left + [row for own in wanted.values() for row in own if row not in self.job_of]

    def _match_changed(self, rows: list[int], jobs: list[int], all_rows: list[int], has_namesakes: bool) -> None:
        copies = self._copies(jobs)
        wanted: dict[tuple[Traits, ...], list[tuple[int, int]]] = defaultdict(list)
        for row in rows:
            agreement, kinds = self._likeliest(row, copies, has_namesakes)
            if kinds:
                wanted[kinds].append((row, agreement))
        for kinds, pairs in wanted.items():
            own = [row for row, _ in pairs]
            is_plain = len(kinds) == len({self._of_row[row] for row in own}) == 1
            for row, agreement in pairs:
                if self._rows[row].has_begun and not (is_plain and self._is_sure(row, kinds[0], agreement, all_rows)):
                    raise self._unclear(row, [job for kind in kinds for job in copies[kind]])
            if is_plain:
                self._pair_copies(own, self._free(copies[kinds[0]]))
                if not self._of_row[own[0]].has_id_of(kinds[0]):
                    self.despite_details += [row for row in own if self._rows[row].has_begun and row in self.job_of]
        by_name = {self._jobs[job].name: job for job in self._free(jobs)}
        for kinds, pairs in wanted.items():
            for row, _ in pairs:
                identity = self._rows[row].identity
                job = by_name.get(identity.name)
                if job is not None and row not in self.job_of and not identity.fingerprint:
                    self._pair([row], self._free([job] if self._of_job[job] in kinds else []))

    def _is_sure(self, row: int, job: Traits, agreement: int, all_rows: list[int]) -> bool:
        """Whether a row that has begun is the job, though they differ. What tells namesakes apart must not differ."""
        own = self._of_row[row]
        others = {self._of_row[it] for it in all_rows if self._rows[it].identity.fingerprint != REMOVED} - {own}
        if own.has_id_of(job):
            sharing = [other for other in others if other.has_id_of(own)]
            if sharing and (not own.has_cells_of(job) or any(map(own.has_cells_of, sharing))):
                return False
            # Numbers that count the rows pass to the next job when a row is deleted.
            return not (self._ids_count_rows and any(other[1:] == job[1:] for other in others))
        may_have_changed = not self._rows[row].is_closed and bool(self._rows[row].identity.fingerprint)
        least = SAME_LABELS if may_have_changed else SAME_FIGURES
        return agreement >= least and all(own.agreement(other) < agreement for other in others)

    def _likeliest(
        self, row: int, copies: dict[Traits, list[int]], has_namesakes: bool
    ) -> tuple[int, tuple[Traits, ...]]:
        """The kinds of job that agree best with the row, and how well."""
        own, listed = self._of_row[row], self._rows[row]
        if own in copies and listed.identity.fingerprint:
            return SAME, (own,)
        scores = {kind: own.agreement(kind) for kind in copies if own.has_id_of(kind) or not own.is_apart_from(kind)}
        scores = {kind: score for kind, score in scores.items() if own.has_id_of(kind)} or scores
        for kind, score in scores.items() if has_namesakes and not listed.identity.fingerprint else ():
            scores[kind] = min(score, SAME_LABELS) if listed.overrun(copies[kind][0]) else score
        best = max(scores.values(), default=0)
        kinds = tuple(kind for kind, score in scores.items() if score == best)
        return best, tuple(filter(own.has_cells_of, kinds)) or kinds

    def _pair_copies(self, rows: list[int], jobs: list[int]) -> None:
        """In their order, as the lots of a step follow those of the step before."""
        rows = sorted(rows, key=lambda row: copy_number(self._rows[row].identity.name))
        by_name = {self._jobs[job].name: job for job in jobs}
        names = [self._rows[row].identity.name for row in rows]
        if len(set(names) & by_name.keys()) == len(rows):
            self._pair(rows, [by_name[name] for name in names])
            return
        if (lacking := len(rows) - len(jobs)) > 0:
            closed = [row for row in rows if self._rows[row].is_closed]
            cancelled = [row for row in closed if self._rows[row].is_cancelled]
            if jobs and len(cancelled) < lacking and len(cancelled) < len(closed) < len(rows):
                raise self._fewer(rows, jobs)
            # Those that have begun are the last to be taken for gone.
            staying = sorted(rows, key=lambda row: (self._rows[row].is_cancelled, not self._rows[row].has_begun))
            rows = sorted(staying[: len(jobs)], key=lambda row: copy_number(self._rows[row].identity.name))
        self._pair(rows, jobs)

    def _pair(self, rows: Sequence[int], jobs: Sequence[int]) -> None:
        self.job_of.update(zip(rows, jobs, strict=False))
        self._taken.update(jobs[: len(rows)])

    def _free(self, jobs: Sequence[int]) -> list[int]:
        return [job for job in jobs if job not in self._taken]

    def _copies(self, jobs: list[int]) -> dict[Traits, list[int]]:
        found: dict[Traits, list[int]] = defaultdict(list)
        for job in self._free(jobs):
            found[self._of_job[job]].append(job)
        return found

    def _unclear(self, row: int, jobs: list[int]) -> InputError:
        listed, job = self._rows[row], self._jobs[jobs[0]]
        state = "is cancelled" if listed.is_cancelled else "has ended" if listed.is_closed else "has begun"
        where = f"{listed.source}: {shown(listed.identity.name)} {state}"
        if self._of_row[row].has_id_of(self._of_job[jobs[0]]) and self._ids_count_rows:
            return InputError(f"{where}, and its ID now seems to be another job's; give each job the ID that it had")
        if len({self._of_job[it] for it in jobs}) > 1:
            names = listing(self._jobs[it].name for it in jobs)
            return InputError(f"{where}, and could be any of the job table's {names}; {_ADD_IDS}")
        header = self._columns.difference(listed.identity, job)
        what = f"its {shown(header)}" if header else "its duration, due time or other figures"
        hint = "" if listed.identity.fingerprint else f", as the plan has no {shown(FINGERPRINT)}"
        return InputError(
            f"{where}, and the job table's {shown(job.name)} differs from it in {what}, so it may be another job"
            f"{hint}; {_ADD_IDS}"
        )

    def _fewer(self, rows: list[int], jobs: list[int]) -> InputError:
        first = next(self._rows[row] for row in rows if self._rows[row].is_closed)
        return InputError(
            f"{first.source}: the plan has {counted(len(rows), 'job')} like {shown(first.identity.name)} and the job "
            f"table has {len(jobs)}, so it is not clear whether a finished one has left it; put them back, and set "
            f'the status of any that is not wanted to "cancelled" in the plan, or {_ADD_IDS}'
        )
