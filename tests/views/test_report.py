"""bpm-report's page, in headless Chromium."""

import json
import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.support import assert_mentions, lines, shell
from tests.views import test_batches, test_left_out, test_roster
from tests.views.pages import PHONE, table_lines
from tests.views.samples import REST, WEEK

TIMEOUT_MS = 60_000
NAME = "</script><b>"
IMPORT = "bpm-import -q --jobs jobs.csv --machines machines.csv --prices prices.csv --timezone Europe/Berlin"
TABLES = {
    "jobs.csv": f'job,hours\n{NAME},3\n"=1+1, &amp; <!--",2\nGießen,1\n',
    "machines.csv": "oven,kW,idle power,warm-up,warm-up power\n<i>Vac,100,20,1 h,50\n",
    "prices.csv": "time,EUR/MWh\n" + "".join(f"2025-10-25T{hour:02}:00Z,{90 - 3 * hour}\n" for hour in range(24)),
}


def write_tables(folder):
    for name, text in TABLES.items():
        (folder / name).write_text(text, encoding="utf-8")


def piped_report(command, folder):
    """The address of the page that a pipeline makes, and the points of its last front."""
    done = shell(f"{command} | tee runs | bpm-report --title '{NAME}' -o page.html", cwd=folder)
    assert (done.returncode, done.stderr) == (0, "")
    return (folder / "page.html").as_uri(), json.loads((folder / "runs").read_bytes().splitlines()[-1])["points"]


@pytest.fixture(scope="module")
def usual_report(tmp_path_factory):
    write_tables(folder := tmp_path_factory.mktemp("usual"))
    return piped_report(f"{IMPORT} | bpm-exact -q", folder)


@pytest.fixture
def opened(page, tmp_path, request):
    """Opens the report of a pipeline, by default the one that solves the tables."""
    write_tables(tmp_path)

    def opened(command=None):
        address, points = piped_report(command, tmp_path) if command else request.getfixturevalue("usual_report")
        # The same address again would not load the page anew.
        page.goto("about:blank")
        page.goto(address)
        return page, points

    return opened


def test_names_are_shown_as_typed(opened):
    page, _ = opened()
    assert page.title() == page.inner_text("h1") == NAME
    assert {NAME, "=1+1, &amp; <!--", "Gießen"} <= set(page.locator("#lists .name").all_inner_texts())
    assert page.inner_text("#lists h3") == "<i>Vac"
    assert page.locator("b, i").count() == 0


def test_keys_and_clicks_pick_a_plan(opened):
    page, points = opened()
    page.press("#front", "Home")
    assert page.inner_text("#outcome") == f"Done by Sat 25 Oct 09:00, for {points[0][1]:.2f} EUR"
    fastest = page.inner_text("#lists"), page.inner_html("#gantt")
    page.press("#front", "ArrowRight")
    assert f"{points[1][1]:.2f} EUR" in page.inner_text("#outcome")
    page.locator("#front circle:not(.picked)").last.click()
    assert page.inner_text("#outcome") == f"Done by Sun 26 Oct 02:00 CEST, for {points[-1][1]:.2f} EUR"
    assert page.inner_text("#lists") != fastest[0] and page.inner_html("#gantt") != fastest[1]
    assert "switch on" in page.inner_text("#lists") and "peak 100 kW at" in page.text_content("#gantt")


def test_the_power_curve_drops_where_a_job_pauses(opened, tmp_path):
    shop = {"format": 2, "durations": [4, 3], "rates": [10, 2.5], "prices": [1] * 8}
    shop |= {"pausable": [True, False], "closed": [[[2, 4]], None]}
    (tmp_path / "plan").write_text(lines(shop, {"machine": [0, 1], "start": [0, 0]}))
    page, _ = opened("bpm-front plan")
    heights = re.findall(r"[,V]([\d.]+)H", page.get_attribute("#gantt .machines", "d"))
    top, bottom = float(heights[0]), float(heights[-1])
    powers = [12.5 * (bottom - float(height)) / (bottom - top) for height in heights]
    assert powers == pytest.approx([12.5, 2.5, 0, 10, 0], abs=0.05)
    assert "peak 12.5 at slot 0" in page.text_content("#gantt")
    assert page.locator("#gantt .job").count() == 3 and "stop slot 2, resume slot 4" in page.inner_text("#lists")


def test_the_saved_plan_reads_back(opened, tmp_path):
    page, points = opened()
    page.press("#front", "End")
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(tmp_path / "plan.csv")
    (read,) = shell(f"{IMPORT} --plan plan.csv", cwd=tmp_path).records("schedule")
    assert [read["makespan"], read["cost"]] == points[-1]
    assert "\"'=1+1" in (tmp_path / "plan.csv").read_text(encoding="utf-8")


def test_the_saved_plan_has_names_as_bpm_show_writes_them(opened, tmp_path):
    names = ["x;=2+2;y", 'x; "-1', "'=1", "＝1", "a;b"]
    shop = {"durations": [1] * 5, "rates": [1], "prices": [1] * 5, "jobs": names, "machines": ["m;@n"]}
    (tmp_path / "shop").write_text(json.dumps(shop))
    page, _ = opened("bpm-exact -q shop")
    with page.expect_download() as download:
        page.click("#save")
    saved = download.value.path().read_text(encoding="utf-8-sig")
    shown = shell("bpm-show --csv runs", cwd=tmp_path).stdout
    assert "x;'=2+2;y" in saved
    assert saved == shown


def test_it_prints_on_a4_landscape_without_its_controls(opened):
    page, _ = opened()
    assert b"/MediaBox [0 0 841.9" in page.pdf(prefer_css_page_size=True)
    page.emulate_media(media="print")
    assert page.is_visible("#gantt") and not page.is_visible("#save")


def test_a_pick_survives_back_and_a_reload_and_names_its_file(opened):
    page, _ = opened(f"{IMPORT} --name 'week 43' | bpm-exact -q")
    knee = page.inner_text("#outcome")
    page.set_viewport_size(PHONE)
    page.fill("#by-day", "2025-10-25")
    assert page.inner_text("#outcome").startswith("Done by Sat 25 Oct 24:00, for")
    with page.expect_download() as download:
        page.click("#save")
    assert download.value.suggested_filename == "plan-week-43-by-2025-10-25-2400.csv"
    page.fill("#by-time", "03:00")
    assert "No plan" in page.inner_text("#missed")
    page.press("#front", "ArrowRight")
    page.reload()
    assert page.locator("#front text").first.bounding_box()["height"] >= 11
    assert page.inner_text("#outcome").startswith("Done by Sat 25 Oct 10:00, for")
    for _ in range(2):
        page.go_back()
    # The page redraws on an event that may come after go_back has returned.
    outcome = page.locator("#outcome")
    expect(outcome).to_contain_text("Done by Sat 25 Oct 24:00, for", timeout=TIMEOUT_MS)
    page.go_back()
    expect(outcome).to_have_text(knee, use_inner_text=True, timeout=TIMEOUT_MS)


@pytest.fixture
def week(report):
    return report(lines(WEEK, REST))


def test_a_replanned_week_shows_its_past_its_changes_and_its_site(week, tmp_path):
    assert week.inner_text("#outcome") == "Done by Mon 27 Oct 24:00, for 992.35 EUR (412.35 done + 580.00 to come)"
    assert week.inner_text("#progress").startswith("now Sat 25 Oct 10:00 · 1 job done · 1 running")
    for state, names in ("done", ["Castings"]), ("running", ["A-17 harden"]), ("late", ["Castings", "Discs"]):
        assert [bar.get_attribute("aria-label") for bar in week.locator(f"#gantt .bar.{state}").all()] == names
    for style in "now", "moved", "estimated", "base-load", "solar", "cap", "peak", "in-use", "capacity", "wait":
        assert week.locator(f"#gantt .{style}").count() == 1, style
    moved = week.locator("#changes td").all_inner_texts()
    assert moved == ["moved", "Discs", "Vacuum, Sat 25 Oct 20:00", "Quench, Sat 25 Oct 22:00"]
    assert "stop Sun 26 Oct 02:00 CEST, resume Sun 26 Oct 02:00 CET" in week.inner_text("#lists")
    assert "price (ct/kWh)" in week.text_content("#gantt")
    with week.expect_download() as download:
        week.click("#save")
    assert download.value.path().read_text("utf-8-sig") == shell("bpm-show --csv runs", cwd=tmp_path).stdout


def test_a_bar_gives_its_details_and_picks_out_its_order(week):
    bars = {name: week.get_by_role("img", name=name) for name in WEEK["jobs"]}
    bars["Bolts"].hover()
    assert "Customer: <b>" in week.inner_text("#details")
    bars["A-17 temper"].focus()
    assert "starts 2 h after A1 (max 4 h)" in week.inner_text("#details")
    week.keyboard.press("Enter")
    week.reload()
    faded = [name for name, bar in bars.items() if bar.evaluate("bar => getComputedStyle(bar).opacity") != "1"]
    assert faded == ["Discs", "Bolts"]
    assert week.locator("#route .name > span").all_inner_texts() == ["A-17 harden", "A-17 temper"]


def test_the_roster_is_printed_on_a_page_of_its_own(report):
    page = report(test_roster.PLAN)
    cells = ["loaders", "Mon 2 Jun 00:00", "Mon 2 Jun 02:00", "1", "50.00", "=Gears, <b>Pins"]
    assert page.locator("#roster td").all_inner_texts() == cells
    assert b"/Count 4" in page.pdf(prefer_css_page_size=True)


def test_what_is_left_out_is_listed_and_saved(report, tmp_path):
    page = report(test_left_out.PLAN)
    assert page.locator("#left-out td").all_inner_texts() == ["=Pins", "", "6.00"]
    with page.expect_download() as download:
        page.click("#save")
    assert download.value.path().read_text("utf-8-sig") == shell("bpm-show --csv runs", cwd=tmp_path).stdout


@pytest.fixture
def loads(report):
    return report(test_batches.PLAN)


def test_a_load_is_one_bar_that_its_jobs_fill_by_size(loads):
    assert "3 loads (66% full on average)" in loads.inner_text("#facts")
    assert loads.locator("#gantt .heading").all_text_contents() == ["load 1, 82%", "load 2, 75%", "load 3, 40%"]
    first = loads.get_by_role("group", name="load 1")
    room, *jobs = (box.evaluate("box => box.getBBox().height") for box in first.locator(".room, .job").all())
    assert [height / room for height in jobs] == pytest.approx([0.5, 0.32], abs=0.001)
    assert first.locator(".late").get_attribute("aria-label") == "=Pins harden"
    first.hover(position={"x": 20, "y": 20})
    assert_mentions(loads.inner_text("#details"), "recipe <i>H1", "820 of 1,000, 82%", "=Pins harden: 320", "400 kWh")
    assert not re.search(r"(net|base) load|load \(kW", loads.text_content("#plan"))
    assert loads.locator("b, i").count() == 0


def test_an_order_is_followed_through_loads_that_it_shares(loads):
    bars = {name: loads.get_by_role("img", name=name) for name in test_batches.SHOP["jobs"]}
    bars["Gears temper"].click()
    clear = [name for name, bar in bars.items() if bar.evaluate("bar => getComputedStyle(bar).opacity") == "1"]
    assert clear == ["Gears harden", "Gears temper"]
    assert loads.locator("#route .in-batch").all_inner_texts() == ["load 1", "load 2"]
    assert loads.locator("#lists .chosen .name").all_inner_texts() == clear
    middle = bars["Gears temper"].locator("rect").evaluate("box => box.getBBox().y + box.getBBox().height / 2")
    assert float(loads.get_attribute(".wait.chosen", "y2")) == pytest.approx(middle, abs=0.01)


@pytest.mark.parametrize(("kind", "machine"), [("machine", []), ("day", ["Vacuum"])])
def test_the_sheet_is_a_loading_list(loads, kind, machine):
    loads.select_option("#sheets", kind)
    assert table_lines(loads, "#lists tbody tr")[:3] == [
        ["load 1", *machine, "Mon 2 Jun 00:00", "Mon 2 Jun 04:00", "<i>H1", "820 of 1,000, 82%", "45.00"],
        ["A1", "Gears harden", "500"],
        ["B1", "=Pins harden", "320", "Mon 2 Jun 03:00", "1 h late, for 5.00 EUR"],
    ]


def test_loads_suit_a_phone_and_paper(loads):
    assert b"/Count 4" in loads.pdf(prefer_css_page_size=True)
    loads.set_viewport_size(PHONE)
    loads.reload()
    assert loads.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize(
    ("plan", "fact"),
    [(test_batches.PLAN, "load 3"), (test_batches.REST, "past load"), (test_batches.PAUSED, "changeover to load 1")],
    ids=["plain", "re-planned", "paused"],
)
def test_a_plan_with_loads_is_saved_as_bpm_show_writes_it(report, tmp_path, plan, fact):
    page = report(plan)
    assert page.inner_text("#lists").count(fact) == 1
    assert page.inner_text("#lists").count("resume") == (plan is test_batches.PAUSED)
    with page.expect_download() as download:
        page.click("#save")
    assert download.value.path().read_text("utf-8-sig") == shell("bpm-show --csv runs", cwd=tmp_path).stdout


def lightness(page, selector, colour="fill"):
    text = page.locator(selector).first.evaluate(f"part => getComputedStyle(part).{colour}")
    red, green, blue = map(int, re.findall(r"\d+", text))
    return (0.3 * red + 0.59 * green + 0.11 * blue) / 255


def test_the_page_suits_a_phone_the_dark_and_a_grey_print(week):
    week.select_option("#sheets", "day")
    assert week.locator("#lists h3").all_inner_texts() == ["Sat 25 Oct 2025", "Sun 26 Oct 2025", "Mon 27 Oct 2025"]
    week.set_viewport_size(PHONE)
    week.emulate_media(color_scheme="dark")
    week.reload()
    assert week.evaluate("document.documentElement.scrollWidth") == 390
    assert week.locator("#gantt text").first.bounding_box()["height"] >= 11
    assert not week.is_visible("#front")
    assert lightness(week, "body", "backgroundColor") < 0.2
    week.set_viewport_size({"width": 1047, "height": 700})
    week.emulate_media(media="print")
    assert lightness(week, "body", "backgroundColor") > 0.99
    assert lightness(week, "#gantt .late .job") + 0.3 < lightness(week, "#gantt .running .job")
    assert lightness(week, "#gantt .late .job") + 0.3 < lightness(week, "#gantt .late .job", "stroke")
    assert all(cell.bounding_box()["width"] > 120 for cell in week.locator("#lists .name").all())
    assert b"/Count 4" in week.pdf(prefer_css_page_size=True)


def test_a_real_replan_keeps_its_orders_and_a_plain_sheet(opened, tmp_path):
    (tmp_path / "jobs.csv").write_text("order,step,hours,customer\n7,Cut,1,Acme\n7,Bend,2,Acme\n")
    rows = "job,machine,start", "7 / Cut,<i>Vac,2025-10-25 04:00", "7 / Bend,<i>Vac,2025-10-25 09:00"
    (tmp_path / "plan.csv").write_text("\n".join(rows))
    page, _ = opened(f"{IMPORT} --plan plan.csv --now '2025-10-25 06:00' | bpm-exact -q")
    assert page.locator("#lists .name small").all_inner_texts() == ["customer: Acme"] * 2
    assert page.locator("#lists [data-order=A] .name span").all_inner_texts() == ["7 / Cut", "7 / Bend"]


def amount(text):
    return Decimal(text.removeprefix("est. ").removesuffix(" EUR").replace(",", ""))


@pytest.mark.parametrize("kind", ["machine", "day", "order"])
def test_the_sheets_costs_lead_to_the_bill(week, kind):
    week.select_option("#sheets", kind)
    # Discs runs on two days, and its cost must be given once.
    costs = week.locator("#lists tbody tr:not(.task) > :last-child").all_inner_texts()
    assert sum(amount(cost) for cost in costs if re.search(r"\d", cost)) == 410
    assert table_lines(week, "#from-sheets tr") == [
        ["jobs to come, with their late costs", "410.00 EUR"],
        ["base load", "126.00 EUR"],
        ["what solar saved and earned", "-6.00 EUR"],
        ["peak charge (110 kW; 100 kW paid for)", "30.00 EUR"],
        ["move cost", "20.00 EUR"],
        ["other costs so far", "412.35 EUR"],
        ["total", "992.35 EUR"],
    ]


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_zoom_keeps_its_place_and_adds_ticks(week):
    def ticks():
        return week.locator("#gantt .tick").count()

    assert week.locator("#gantt .day").all_text_contents() == ["Fri 24 Oct"] * 2
    # Discs is within a few hours of the chart's middle, so it must stay in sight.
    discs, at_first = week.get_by_role("img", name="Discs"), ticks()
    before = middle(discs)[0]
    for zoom in "2", "8":
        week.select_option("#zoom", zoom)
        assert 300 < middle(discs)[0] < 1100
    assert ticks() > 4 * at_first
    assert week.locator("#gantt .day").first.text_content() == "Sat 25 Oct"
    week.select_option("#zoom", "1")
    assert middle(discs)[0] == before


def test_the_price_and_the_load_give_their_values(week):
    paid, cap = (
        week.locator(f"#gantt .{style}").evaluate("line => line.getBBox().y") for style in ("paid-peak", "cap")
    )
    zero = week.locator("#gantt .solar").evaluate("area => area.getBBox().y")
    assert (zero - paid) / (zero - cap) == pytest.approx(100 / 150, abs=0.01)
    height = middle(week.locator("#gantt .prices"))[1]
    # Discs goes on in the hour that comes twice, and the solar's first slot is nine after that.
    resumed = week.get_by_role("img", name="Discs").locator("rect").last.bounding_box()
    each = resumed["width"] / 6
    week.mouse.move(resumed["x"] + each / 2, height)
    assert week.inner_text("#details").splitlines() == [
        *("Sun 26 Oct 02:00 CET", "price: 20 ct/kWh", "machines: 50 kW", "base load: 10 kW", "solar: 0 kW"),
        *("net load: 60 kW", "cap: 150 kW", "peak paid for: 100 kW"),
    ]
    week.mouse.move(resumed["x"] + 9.5 * each, height)
    assert_mentions(week.inner_text("#details"), "Sun 26 Oct 11:00", "solar: 30 kW", "net load: -20 kW")


def is_apart(one, other):
    sides = ("x", "width"), ("y", "height")
    return any(one[at] + one[size] <= other[at] or other[at] + other[size] <= one[at] for at, size in sides)


def test_the_details_leave_the_next_step_in_sight(week):
    week.set_viewport_size({"width": 1280, "height": 1200})
    week.get_by_role("img", name="A-17 harden").hover()
    details = week.locator("#details").bounding_box()
    assert all(
        is_apart(details, week.get_by_role("img", name=f"A-17 {step}").bounding_box()) for step in ("harden", "temper")
    )


def test_a_phone_shows_all_of_the_changes_and_jumps_to_a_machines_next_job(report, page):
    page.set_viewport_size(PHONE)
    report(lines(WEEK | {"machines": ["Vacuum", "Quench" * 7]}, REST))
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    bolts = page.get_by_role("img", name="Bolts")
    assert bolts.bounding_box()["x"] > PHONE["width"]
    page.locator("#gantt .machine").first.click()
    assert 0 < middle(bolts)[0] < PHONE["width"]
    # Of the jobs before it, one is done and one is running.
    page.select_option("#next", label="Vacuum")
    assert page.inner_text("#lists .next .name span") == "Bolts"
    assert 0 < middle(page.locator("#lists .next"))[1] < PHONE["height"]


def test_a_print_has_room_for_long_names_and_hides_nothing(report):
    name = "Castings for the gearbox of the northern pumping station"
    shop = {key: value for key, value in WEEK.items() if key not in ("due", "late_costs", "planned")}
    page = report(lines(shop | {"jobs": [*WEEK["jobs"][:3], name], "carbon": 500}, REST), title="A long title " * 15)
    page.select_option("#order", "A")
    page.set_viewport_size({"width": 1047, "height": 700})
    page.emulate_media(media="print")
    assert page.locator("#lists span", has_text=name).evaluate("name => name.getClientRects().length") == 1
    assert is_apart(*(part.bounding_box() for part in page.locator("#edition > *").all()))
    assert page.get_by_role("img", name="Discs").evaluate("bar => getComputedStyle(bar).opacity") == "1"
    assert "hatching" in page.locator("#gantt .solar").evaluate("area => getComputedStyle(area).fill")
    assert lightness(page, "#gantt .base-load") + 0.3 < lightness(page, "#gantt .machines")
    # Bolts draws 400 kWh, and no solar falls in its hours.
    assert [name, "0.200"] in table_lines(page, "#carbon tbody tr") and page.is_visible("#carbon table")
