import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data, laid out as tests/README.md says."""
    if not os.environ.get("BPMSTP_DATA"):
        pytest.skip("BPMSTP_DATA is not set")
    return Path(os.environ["BPMSTP_DATA"])
