"""Fixtures that open bpm-report's page in headless Chromium."""

import io
import shutil

import pytest
from playwright.sync_api import sync_playwright

from bpmstp_tools import read_records
from bpmstp_tools.records.runs import by_instance
from bpmstp_tools.views.report.page import report_page


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def tab(browser):
    """Its time zone is none of the plants'."""
    return browser.new_page(timezone_id="America/Denver", locale="en-US")


@pytest.fixture
def page(tab):
    """No test may cause a console message or a request."""
    events = []
    listeners = {
        "console": lambda message: events.append(message.text),
        "pageerror": lambda error: events.append(error),
        "request": lambda request: request.url.endswith("/page.html") or events.append(request.url),
    }
    for kind, listener in listeners.items():
        tab.on(kind, listener)
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.emulate_media(media="null", color_scheme="light")
    yield tab
    for kind, listener in listeners.items():
        tab.remove_listener(kind, listener)
    assert events == []


@pytest.fixture
def report(page, tmp_path):
    """Opens the report of a stream, which it also saves as the file "runs"."""

    def report(stream, title="Production plan"):
        (tmp_path / "runs").write_text(stream, encoding="utf-8")
        groups = by_instance(read_records(io.BytesIO(stream.encode())))
        (tmp_path / "page.html").write_bytes(report_page(groups, title))
        page.goto((tmp_path / "page.html").as_uri())
        return page

    return report
