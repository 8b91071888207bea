from tests.support import DEMO, assert_mentions, lines, shell

GOOD = {"machine": [0, 0, 0], "start": [0, 3, 5]}


def test_a_valid_stream_passes_with_its_objectives_filled_in():
    done = shell("bpm-check", lines(DEMO, GOOD | {"mine": [1]}, {"type": "note", "text": "hello"}))
    assert (done.returncode, done.stderr) == (0, "")
    filled = {"type": "schedule", "instance": "demo", "algorithm": "unknown", "makespan": 6, "cost": 24}
    assert done.records("schedule") == [filled | GOOD | {"status": "feasible", "mine": [1]}]
    assert done.records("note") == [{"type": "note", "text": "hello"}]


def test_every_fault_gets_a_line_and_nothing_follows_the_first():
    done = shell("bpm-check", lines(DEMO, GOOD | {"cost": 23}, GOOD, GOOD | {"start": [0, 2, 5]}))
    assert (done.returncode, done.records("instance"), done.records("schedule")) == (1, [DEMO], [])
    cost, overlap = done.stderr.splitlines()
    assert cost.startswith("bpm-check: <stdin>:2: ") and overlap.startswith("bpm-check: <stdin>:4: ")
    assert_mentions(cost, "cost", "23 ... 24")
    assert_mentions(overlap, "start[1]", "2", "job 1 ... job 0", "overlaps", "machine 0", "slot 3")


def test_a_faulty_instance_gets_one_line_however_many_schedules_follow():
    done = shell("bpm-check", lines(DEMO | {"rates": [-1]}, GOOD, GOOD | {"instance": "demo"}))
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "rates[0]" in done.stderr


def test_faults_before_an_unreadable_file_are_still_named():
    done = shell("bpm-check - absent", lines(DEMO, GOOD | {"makespan": 5}))
    assert done.returncode == 2
    assert_mentions(done.stderr, "makespan ... 5 ... 6", "absent: No such file")


def test_a_site_over_its_cap_or_with_a_circle_is_a_fault():
    site = {"format": 3, "durations": [2, 2], "rates": [2, 3], "prices": [1, 1, 4]}
    over = shell("bpm-check", lines(site | {"cap": 4}, {"machine": [0, 1], "start": [0, 1]}))
    assert over.returncode == 1
    assert_mentions(over.stderr, "slot 1", "5", "cap ... 4", "jobs 0 and 1")
    circle = lines(site | {"follows": [[{"job": 1}], [{"job": 0}]]})
    for tool, code in ("bpm-check", 1), ("bpm-lns", 2):
        done = shell(tool, circle)
        assert done.returncode == code
        assert_mentions(done.stderr, "circle", "job 0 ... job 1 ... job 0")
