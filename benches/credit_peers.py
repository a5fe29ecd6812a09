"""What a user would otherwise run for the job of credit.rhai, on the quotes that it saves.

Each function gives the five premiums, and each name's five deltas. QuantLib's Python package has
no tranches, so FinancePy's compiled recursion gives it their losses.
"""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import QuantLib as ql
from financepy.market.curves.cds_curve import CDSCurve
from financepy.market.curves.flat_discount_curve import FlatDiscountCurve
from financepy.models.gauss_copula_onefactor import loss_dbn_recursion_gcd
from financepy.products.credit.cds import CDS
from financepy.products.credit.cds_tranche import CDSTranche
from financepy.utils.date import Date

Array = Any
Quotes = list[dict[str, float]]

DAY = 1, 3, 2007
RATE, CORRELATION, RECOVERY = 0.05, 0.3, 0.4
# Attachment, detachment and coupon.
TRANCHES = [(0, 0.03, 0.05), (0.03, 0.07, 0.01), (0.07, 0.1, 0.01), (0.1, 0.15, 0.01)]
TRANCHES += [(0.15, 0.3, 0.01)]
TIMES = np.arange(1, 21) / 4


def read(path: Path) -> Quotes:
    with path.open() as file:
        rows = list(csv.DictReader(file))
    assert all(float(row["recovery"]) == RECOVERY for row in rows)
    return [{key: float(row[key]) for key in row if key[0].isdigit()} for row in rows]


def with_deltas(
    quotes: Quotes,
    bootstrap: Callable[[dict[str, float]], Any],
    price: Callable[[list[Any]], Array],
) -> tuple[Array, Array]:
    """`price` gives each tranche's premium and value. A delta raises one name's quotes by 1 bp."""
    curves = [bootstrap(name) for name in quotes]
    premiums, values = price(curves)
    deltas = []
    for k, name in enumerate(quotes):
        bumped = bootstrap({tenor: spread + 1e-4 for tenor, spread in name.items()})
        deltas.append(price([*curves[:k], bumped, *curves[k + 1 :]])[1] - values)
    return premiums, np.array(deltas)


def financepy(quotes: Quotes) -> tuple[Array, Array]:
    """Its own curves and tranches. These pay on the standard dates, counted act/360."""
    day = Date(*DAY)
    rates, step_in = FlatDiscountCurve(day, RATE), day.add_days(1)
    maturity = day.add_years(5)
    tranches = [CDSTranche(step_in, maturity, low, high, 1.0) for low, high, _ in TRANCHES]

    def bootstrap(spreads: dict[str, float]) -> CDSCurve:
        swaps = [CDS(step_in, tenor.upper(), spread) for tenor, spread in spreads.items()]
        return CDSCurve(day, swaps, rates, RECOVERY)

    def price(curves: list[CDSCurve]) -> Array:
        figures = [
            tranche.value_bc(day, curves, 0.0, coupon, CORRELATION, CORRELATION)
            for tranche, (_, _, coupon) in zip(tranches, TRANCHES, strict=True)
        ]
        return np.array(figures).T[[3, 0]]

    return with_deltas(quotes, bootstrap, price)


def quantlib_defaults(spreads: dict[str, float]) -> Array:
    """One name's probabilities of default by each of the tranches' dates."""
    day = ql.Date(*DAY)
    ql.Settings.instance().evaluationDate = day
    rates = ql.YieldTermStructureHandle(ql.FlatForward(day, RATE, ql.Actual365Fixed()))
    terms = (
        *(0, ql.WeekendsOnly(), ql.Quarterly, ql.Following, ql.DateGeneration.CDS, ql.Actual360()),
        *(RECOVERY, rates, True, True, ql.Date(), ql.Actual360(True), True),
        ql.CreditDefaultSwap.ISDA,
    )
    swaps = [ql.SpreadCdsHelper(s, ql.Period(tenor), *terms) for tenor, s in spreads.items()]
    curve = ql.PiecewiseFlatHazardRate(day, swaps, ql.Actual365Fixed())
    return np.array([curve.defaultProbability(time) for time in TIMES])


def quantlib(quotes: Quotes) -> tuple[Array, Array]:
    """One law of the losses for each date serves all five tranches, with legs in NumPy."""
    names = len(quotes)
    low, high, coupons = np.array(TRANCHES).T
    losses = np.linspace(0, 1 - RECOVERY, names + 1)[:, None]
    shares = (losses.clip(low, high) - low) / (high - low)
    units, loadings = np.ones(names), np.full(names, CORRELATION**0.5)

    def price(curves: list[Array]) -> Array:
        by_date = np.column_stack(curves)
        laws = [loss_dbn_recursion_gcd(names, p, units, loadings, 50) for p in by_date]
        lost = np.array(laws) @ shares
        protection = np.exp(-RATE * (TIMES - 1 / 8)) @ np.diff(lost, axis=0, prepend=0)
        annuity = np.exp(-RATE * TIMES) @ (1 - lost) / 4 + protection / 8
        return protection / annuity, protection - coupons * annuity

    return with_deltas(quotes, quantlib_defaults, price)
