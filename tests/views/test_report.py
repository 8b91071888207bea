"""bpm-report's page, in headless Chromium."""

import json
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import assert_mentions, lines, shell
from tests.views import test_batches, test_left_out, test_roster
from tests.views.samples import REST, WEEK

TIMEOUT_MS = 60_000
NAME = "</script><b>"
IMPORT = "bpm-import -q --jobs jobs.csv --machines machines.csv --prices prices.csv --timezone Europe/Berlin"
TABLES = {
    "jobs.csv": f'job,hours\n{NAME},3\n"=1+1, &amp; <!--",2\nGießen,1\n',
    "machines.csv": "oven,kW,idle power,warm-up,warm-up power\n<i>Vac,100,20,1 h,50\n",
    "prices.csv": "time,EUR/MWh\n" + "".join(f"2025-10-25T{hour:02}:00Z,{90 - 3 * hour}\n" for hour in range(24)),
}


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens the report of a pipeline. No test may cause a console message or a request."""
    for name, text in TABLES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    page, events = browser.new_page(timezone_id="America/Denver"), []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", events.append)
    page.on("request", lambda request: request.url.endswith("/page.html") or events.append(request.url))

    def opened(command=f"{IMPORT} | bpm-exact -q"):
        done = shell(f"{command} | tee runs | bpm-report --title '{NAME}' -o page.html", cwd=tmp_path)
        assert (done.returncode, done.stderr) == (0, "")
        page.goto((tmp_path / "page.html").as_uri())
        return page, json.loads((tmp_path / "runs").read_bytes().splitlines()[-1])["points"]

    yield opened
    page.close()
    assert events == []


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


def test_what_ifs_are_set_side_by_side(opened):
    page, points = opened(f"({IMPORT} --name now; {IMPORT} --name taxed --price-factor 2) | bpm-exact -q")
    page.press("#front", "End")
    page.get_by_label("taxed").check()
    assert page.inner_text("#outcome").endswith(f"{points[-1][1]:.2f} EUR (taxed)")
    assert f"{points[-1][1] / 2:.2f} EUR" in page.inner_text("#runs")


def test_it_prints_on_a4_landscape_without_its_controls(opened):
    page, _ = opened()
    assert b"/MediaBox [0 0 841.9" in page.pdf(prefer_css_page_size=True)
    page.emulate_media(media="print")
    assert page.is_visible("#gantt") and not page.is_visible("#save")


def test_a_pick_survives_back_and_a_reload_and_names_its_file(opened):
    page, _ = opened(f"{IMPORT} --name 'week 43' | bpm-exact -q")
    knee = page.inner_text("#outcome")
    page.set_viewport_size({"width": 390, "height": 800})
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
def week(opened, tmp_path):
    (tmp_path / "week").write_text(lines(WEEK, REST))
    return opened("bpm-front week")[0]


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
    assert download.value.path().read_text("utf-8-sig") == shell("bpm-show --csv week", cwd=tmp_path).stdout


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


def test_the_roster_is_printed_on_a_page_of_its_own(opened, tmp_path):
    (tmp_path / "plan").write_text(test_roster.PLAN)
    page, _ = opened("bpm-front plan")
    cells = ["loaders", "Mon 2 Jun 00:00", "Mon 2 Jun 02:00", "1", "50.00", "=Gears, <b>Pins"]
    assert page.locator("#roster td").all_inner_texts() == cells
    assert b"/Count 4" in page.pdf(prefer_css_page_size=True)


def test_what_is_left_out_is_listed_and_saved(opened, tmp_path):
    (tmp_path / "plan").write_text(test_left_out.PLAN)
    page, _ = opened("bpm-front plan")
    assert page.locator("#left-out td").all_inner_texts() == ["=Pins", "", "6.00"]
    with page.expect_download() as download:
        page.click("#save")
    assert download.value.path().read_text("utf-8-sig") == shell("bpm-show --csv runs", cwd=tmp_path).stdout


@pytest.fixture
def loads(opened, tmp_path):
    (tmp_path / "plan").write_text(test_batches.PLAN)
    return opened("bpm-front plan")[0]


def sheet_lines(page, selector):
    return [[cell for cell in row.locator("td").all_inner_texts() if cell] for row in page.locator(selector).all()]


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
    assert sheet_lines(loads, "#lists tbody tr")[:3] == [
        ["load 1", *machine, "Mon 2 Jun 00:00", "Mon 2 Jun 04:00", "<i>H1", "820 of 1,000, 82%", "45.00"],
        ["A1", "Gears harden", "500"],
        ["B1", "=Pins harden", "320", "Mon 2 Jun 03:00", "1 h late, for 5.00 EUR"],
    ]


def test_loads_suit_a_phone_and_paper(loads):
    assert b"/Count 4" in loads.pdf(prefer_css_page_size=True)
    loads.set_viewport_size({"width": 390, "height": 800})
    loads.reload()
    assert loads.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize(
    ("plan", "fact"),
    [(test_batches.PLAN, "load 3"), (test_batches.REST, "past load"), (test_batches.PAUSED, "changeover to load 1")],
    ids=["plain", "re-planned", "paused"],
)
def test_a_plan_with_loads_is_saved_as_bpm_show_writes_it(opened, tmp_path, plan, fact):
    (tmp_path / "plan").write_text(plan)
    page, _ = opened("bpm-front plan")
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
    week.set_viewport_size({"width": 390, "height": 800})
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
