"""The checks of messages must fail on a wrong fact."""

import logging

import pytest

from tests.support import assert_mentions, mentions, notices, raises_mentioning

MESSAGE = 'jobs.csv:12: job "A" costs -3.5, not 1,200, at 06:30 (2 slots); give --slot-minutes or late_cost[7].'


@pytest.mark.parametrize(
    "facts",
    [["jobs.csv:12"], ["jobs.csv"], ["late_cost", '"A"', "--slot-minutes"], ["-3.5 ... 1,200"], ["06:30", "2"]],
    ids=str,
)
def test_facts_are_found_in_any_order(facts):
    assert mentions(MESSAGE, *facts)


@pytest.mark.parametrize(
    "fact", ["jobs.csv:1", "12", "7", "3.5", "-3", "5", "1", "200", "06", "30", "--slot", "minutes", "cost"]
)
def test_a_part_of_a_word_or_a_number_is_not_found(fact):
    assert fact in MESSAGE
    assert not mentions(MESSAGE, fact)


def test_an_order_is_kept_where_it_is_asked_for():
    assert not mentions(MESSAGE, "1,200 ... -3.5")


def test_two_facts_do_not_share_a_place():
    assert not mentions(MESSAGE, "2", "2 slots")
    assert mentions("2 slots at 2", "2", "2 slots")


def test_a_failure_names_what_is_missing():
    with pytest.raises(AssertionError, match=r"^\['3 slots'\]"):
        assert_mentions(MESSAGE, '"A"', "3 slots")
    with pytest.raises(AssertionError, match="3 slots"), raises_mentioning(ValueError, "3 slots"):
        raise ValueError(MESSAGE)


def test_one_notice_must_hold_all_the_facts(caplog):
    for message in "job 1 is late", "job 2 is early":
        logging.getLogger(__name__).warning(message)
    assert notices(caplog, "job 1", "late") == ["job 1 is late"]
    assert not notices(caplog, "job 1", "early")
