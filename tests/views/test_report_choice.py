"""Picking a plan on bpm-report's page, in headless Chromium: deadlines, what-ifs and references."""

from bpmstp_tools.views.report import plant_data
from tests.support import assert_mentions, lines
from tests.views.pages import PHONE, table_lines
from tests.views.samples import REST, WEEK

# One job of one slot at 1 kW, so each plan costs its slot's price. A day has four slots.
SHOP = {
    "format": 3,
    "durations": [1],
    "rates": [1],
    "start": "2025-06-02T00:00",
    "slot_minutes": 360,
    "currency": "EUR",
}


def plans(starts, **keys):
    return [{"machine": [0], "start": [start], "algorithm": "exact", "seed": 1} | keys for start in starts]


def what_if(name, prices, **keys):
    return lines(SHOP | {"name": name, "prices": prices} | keys, *plans(range(len(prices))))


# By Monday 18:00 the first is cheaper, 50 against 80. By Monday's end the second is, 35 against 50.
FIXED = what_if("fixed", [90, 80, 50, 60, 70, 70, 40, 70])
SPOT = what_if("<b>spot", [95, 85, 75, 30, 70, 70, 70, 20], peak_charges=[{"price": 5}])
TUESDAY = what_if("from Tuesday", [10, 9], start="2025-06-03T00:00")
BY_MONDAY = "By Mon 2 Jun 2025 24:00, “<b>spot” is the cheapest, by 15.00 EUR"


def test_what_ifs_are_compared_at_the_deadline_part_by_part(report):
    page = report(FIXED + SPOT + TUESDAY)
    page.fill("#by-day", "2025-06-02")
    assert page.inner_text("#outcome") == "Done by Mon 2 Jun 18:00, for 50.00 EUR (fixed)"
    assert page.inner_text("#verdict") == BY_MONDAY
    table = table_lines(page, "#comparison tbody tr")
    assert table[1][:3] == ["done by", "Mon 2 Jun 18:00", "Mon 2 Jun 24:00"]
    assert_mentions(table[1][3], "No plan", "Tue 3 Jun 06:00")
    assert table[2:5] == [
        ["energy cost", "50.00 EUR", "30.00 EUR -20.00"],
        ["peak charge", "–", "5.00 EUR 1 +5.00"],
        ["total", "50.00 EUR", "35.00 EUR -15.00"],
    ]
    assert_mentions(page.inner_text("#caveats"), "against “fixed”", "periods differ", "not with every plan")
    assert page.locator("b").count() == 0

    page.emulate_media(media="print")
    assert page.is_visible("#verdict") and table_lines(page, "#comparison tbody tr") == table
    page.emulate_media(media="screen")
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_one_deadline_holds_across_what_ifs_and_a_reload(report):
    page = report(FIXED + SPOT + TUESDAY)
    page.fill("#by-day", "2025-06-02")
    page.get_by_label("from Tuesday").check()
    assert "No plan" in page.inner_text("#missed")
    page.reload()
    assert page.input_value("#by-day") == "2025-06-02" and page.get_by_label("from Tuesday").is_checked()
    page.get_by_label("fixed").check()
    page.get_by_label("spot").check()
    assert page.inner_text("#outcome") == "Done by Mon 2 Jun 24:00, for 35.00 EUR (<b>spot)"
    assert (page.inner_text("#verdict"), page.inner_text("#missed")) == (BY_MONDAY, "")

    # A pick on a front sets the deadline too. The other what-if's plan ends sooner, and must not move it.
    page.press("#front", "End")
    page.get_by_label("fixed").check()
    page.reload()
    assert page.input_value("#by-day") == ""
    assert page.inner_text("#outcome") == "Done by Tue 3 Jun 18:00, for 40.00 EUR (fixed)"
    page.get_by_label("spot").check()
    assert page.inner_text("#outcome") == "Done by Tue 3 Jun 24:00, for 25.00 EUR (<b>spot)"


def test_what_ifs_in_other_units_are_not_set_against_each_other(report):
    bare = lines({"name": "bare", "durations": [1], "rates": [1], "prices": [3, 2, 1]}, *plans(range(3)))
    page = report(FIXED + what_if("Swiss", [7], currency="CHF") + bare + lines(WEEK, REST))
    page.fill("#by-day", "2025-10-27")
    assert_mentions(page.inner_text("#verdict"), "currencies differ", "that this deadline applies to")
    table = {heading: cells for heading, *cells in table_lines(page, "#comparison tbody tr")}
    assert table["total"] == ["40.00 EUR", "7.00 CHF", "992.35 EUR +952.35"]
    assert table["done before the re-plan"] == ["–", "–", "412.35 EUR +412.35"]
    assert "no clock" in table["done by"][2]
    page.fill("#by-slot", "2")
    page.get_by_label("bare").check()
    assert (page.inner_text("#outcome"), page.input_value("#by-day")) == ("Done by slot 2, for 2 (bare)", "")


def test_a_half_typed_year_picks_nothing(report):
    page = report(FIXED)
    knee = page.inner_text("#outcome"), page.url
    page.locator("#by-day").press_sequentially("0603202")
    assert page.input_value("#by-day") == "0202-06-03"
    assert (page.inner_text("#outcome"), page.url) == knee and page.inner_text("#missed") == ""
    page.keyboard.press("5")
    assert page.inner_text("#outcome") == "Done by Tue 3 Jun 18:00, for 40.00 EUR"
    page.keyboard.press("Backspace")
    page.focus("#front")
    assert page.input_value("#by-day") == "2025-06-03"


def test_a_front_that_is_cut_keeps_each_days_end_and_says_what_it_lacks(report, monkeypatch):
    monkeypatch.setattr(plant_data, "_MOST_ROWS", 1)
    # Each hour is 1 EUR cheaper than the one before. Monday has 21 of them.
    page = report(what_if("long", list(range(100, 28, -1)), start="2025-06-02T03:00", slot_minutes=60))
    assert_mentions(page.inner_text("#note"), "72 plans")
    for day, outcome in ("02", "Mon 2 Jun 24:00, for 80.00"), ("03", "Tue 3 Jun 24:00, for 56.00"):
        page.fill("#by-day", f"2025-06-{day}")
        assert (page.inner_text("#outcome"), page.inner_text("#missed")) == (f"Done by {outcome} EUR", "")
    page.fill("#by-time", "23:30")
    assert_mentions(page.inner_text("#missed"), "57.00 EUR", "not on this page", "bpm-front --deadline")


def test_a_reference_can_be_looked_at_but_is_no_what_if(report):
    shop = SHOP | {"prices": [90, 80, 50, 60]}
    references = *plans([0], algorithm="baseline"), *plans([3], algorithm="plan", seed=None)
    page = report(lines(shop, *references, *plans([1, 2])))
    names = [name.strip() for name in page.locator("#runs label").all_inner_texts()]
    assert names == ["optimised plan", "baseline, which ignores the tariff", "your plan"]
    assert page.get_by_label("optimised plan").is_checked() and not page.is_visible("#what-ifs")
    page.fill("#by-day", "2025-06-02")
    page.get_by_label("baseline").check()
    assert page.inner_text("#outcome").startswith("Done by Mon 2 Jun 06:00, for 90.00 EUR (baseline")
    page.get_by_label("optimised plan").check()
    page.emulate_media(media="print")
    assert page.is_visible("#savings")
    assert_mentions(page.text_content("#savings"), "saves 10.00 EUR", "your plan")


def test_a_method_or_a_seed_is_named_only_to_tell_runs_apart(report):
    runs = *plans([0]), *plans([1], algorithm="lns"), *plans([1], algorithm="lns", seed=2)
    page = report(lines(SHOP | {"name": "trial", "prices": [2, 1]}, *runs) + FIXED)
    names = [name.strip() for name in page.locator("#runs label").all_inner_texts()]
    assert names == ["trial, method exact", "trial, method lns, seed 1", "trial, method lns, seed 2", "fixed"]
