"""These tests run on the installed package."""

import signal
from pathlib import Path
from typing import Any

import pytest

import spreadlab as sl

# A shell starts a background job with Ctrl-C ignored, and the tests of it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def checkout() -> Path:
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def yields() -> Any:
    return sl.sample_data("treasury_par_monthly").between(2000, 2002).select(["1y", "5y", "10y"])


@pytest.fixture(scope="session")
def fit(yields: Any) -> Any:
    return sl.vasicek().fit(yields, starts=1)
