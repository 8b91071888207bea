from tests.support import DEMO, lines, shell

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
    assert done.stderr.splitlines() == [
        "bpm-check: <stdin>:2: schedule: cost is 23, but the jobs cost 24",
        "bpm-check: <stdin>:4: schedule: start[1] is 2: job 1 overlaps job 0, which holds machine 0 until slot 3",
    ]


def test_a_faulty_instance_gets_one_line_however_many_schedules_follow():
    done = shell("bpm-check", lines(DEMO | {"rates": [-1]}, GOOD, GOOD | {"instance": "demo"}))
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "rates[0]" in done.stderr


def test_faults_before_an_unreadable_file_are_still_named():
    done = shell("bpm-check - absent", lines(DEMO, GOOD | {"makespan": 5}))
    assert done.returncode == 2
    assert ["makespan is 5" in done.stderr, "absent: No such file" in done.stderr] == [True, True]


def test_a_site_over_its_cap_or_with_a_circle_is_a_fault():
    site = {"format": 3, "durations": [2, 2], "rates": [2, 3], "prices": [1, 1, 4]}
    over = shell("bpm-check", lines(site | {"cap": 4}, {"machine": [0, 1], "start": [0, 1]}))
    assert over.returncode == 1
    assert "at slot 1 the site takes 5 from the grid, above the cap of 4, with jobs 0 and 1" in over.stderr
    circle = lines(site | {"follows": [[{"job": 1}], [{"job": 0}]]})
    for tool, code in ("bpm-check", 1), ("bpm-lns", 2):
        done = shell(tool, circle)
        assert (done.returncode, "job 0 follows job 1, which follows job 0" in done.stderr) == (code, True)
