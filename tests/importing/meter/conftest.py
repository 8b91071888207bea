import pytest

from bpmstp_tools import ImportSettings, import_plant


@pytest.fixture
def day(save):
    """Imports Monday 2 June 2025. A setting of several lines is saved as a file."""

    def day(prices="hours,ct/kWh\n24/7,20\n", **settings):
        files = {
            key: save(text, f"{key}.csv") for key, text in settings.items() if isinstance(text, str) and "\n" in text
        }
        if "add_prices" in files:
            files["add_prices"] = (files["add_prices"],)
        period = {"begin": "2025-06-02", "end": "2025-06-02", "timezone": "Europe/Berlin", "slot_minutes": 60}
        return import_plant([1], [1], save(prices), ImportSettings(**period | settings | files))

    return day
