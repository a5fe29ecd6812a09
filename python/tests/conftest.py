"""These tests run on the installed package."""

from pathlib import Path
from typing import Any

import pytest

import spreadlab as sl


@pytest.fixture(scope="session")
def checkout() -> Path:
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def yields() -> Any:
    return sl.sample_data("treasury_par_monthly").between(2000, 2002).select(["1y", "5y", "10y"])


@pytest.fixture(scope="session")
def fit(yields: Any) -> Any:
    return sl.vasicek().fit(yields, starts=1)
