"""Prints made-up default swaps with the figures of QuantLib's ISDA engine, as JSON.

    pip install QuantLib
    python tests/quantlib/default_swaps.py > tests/quantlib/default_swaps.json

Each case has its own date, swap curve and intensities. Every other trade lies within three
days of a premium date. An argument gives another number of cases.
"""

import json
import random
import sys
from typing import Any

import QuantLib as ql

Case = dict[str, Any]

CALENDAR = ql.WeekendsOnly()
ACTUAL_360, ACTUAL_365 = ql.Actual360(), ql.Actual365Fixed()
# A contract of 6 months can have a single premium, of which QuantLib leaves out the last day.
PILLARS = ["9m", "1y", "3y", "5y", "10y"]


def trade_date(rng: random.Random, near_a_premium: bool) -> ql.Date:
    day = ql.Date(20, rng.choice([3, 6, 9, 12]), rng.randint(2009, 2030))
    return CALENDAR.adjust(day + (rng.randint(-3, 3) if near_a_premium else rng.randint(4, 87)))


def swap_quotes(rng: random.Random, day: ql.Date) -> Case:
    short, slope = rng.uniform(-0.008, 0.08), rng.uniform(-0.01, 0.03)

    def rates(tenors: list[str]) -> dict[str, float]:
        years = {t: int(t[:-1]) / {"w": 52, "m": 12, "y": 1}[t[-1]] for t in tenors}
        shares = {tenor: 1 - 0.7 ** years[tenor] for tenor in tenors}
        return {t: round(short + slope * s + rng.gauss(0, 2e-4), 6) for t, s in shares.items()}

    if rng.random() < 0.4:
        # QuantLib takes the day of a short first period from the maturity, which February may cut.
        odd = "18m" if day.dayOfMonth() < 25 else "2y"
        return {"overnight": rates(["1m", "6m", "1y", odd, "3y", "5y", "12y"])}
    return {
        "deposits": rates(["1w", "3m", "1y"]),
        "swaps": rates(["2y", "5y", "7y", "12y"]),
        "frequency": rng.choice([1, 2, 4]),
    }


def swap_curve(day: ql.Date, quotes: Case) -> ql.YieldTermStructureHandle:
    rolls = CALENDAR, ql.ModifiedFollowing
    helpers = []
    for tenor, rate in quotes.get("deposits", {}).items():
        rule = ql.Following if "w" in tenor else ql.ModifiedFollowing
        terms = ql.Period(tenor), 2, CALENDAR, rule, False, ACTUAL_360
        helpers.append(ql.DepositRateHelper(rate, *terms))
    libor = ql.IborIndex("", ql.Period("3m"), 2, ql.USDCurrency(), *rolls, False, ACTUAL_360)
    for tenor, rate in quotes.get("swaps", {}).items():
        leg = quotes["frequency"], ql.ModifiedFollowing, ql.Thirty360(ql.Thirty360.BondBasis)
        helpers.append(ql.SwapRateHelper(rate, ql.Period(tenor), CALENDAR, *leg, libor))
    overnight = ql.OvernightIndex("", 0, ql.USDCurrency(), CALENDAR, ACTUAL_360)
    for tenor, rate in quotes.get("overnight", {}).items():
        helpers.append(
            ql.OISRateHelper(
                2,
                ql.Period(tenor),
                rate,
                overnight,
                paymentConvention=ql.ModifiedFollowing,
                telescopicValueDates=True,
                endOfMonth=False,
            )
        )
    accurate = ql.IterativeBootstrap(1e-15)
    return ql.YieldTermStructureHandle(
        ql.PiecewiseLogLinearDiscount(day, helpers, ACTUAL_365, accurate)
    )


def maturity(day: ql.Date, tenor: str) -> ql.Date:
    is_recent = day >= ql.Date(20, 12, 2015)
    rule = ql.DateGeneration.CDS2015 if is_recent else ql.DateGeneration.CDS
    return ql.cdsMaturity(day, ql.Period(tenor), rule)


def contract(day: ql.Date, tenor: str, coupon: float) -> ql.CreditDefaultSwap:
    rules = ql.Following, ql.Unadjusted, ql.DateGeneration.CDS, False
    # The first premium is that of the period which holds the day after the trade.
    dates = ql.Schedule(day + 1, maturity(day, tenor), ql.Period("3m"), CALENDAR, *rules)
    return ql.CreditDefaultSwap(
        *(ql.Protection.Buyer, 1.0, 0.0, coupon, dates, ql.Following, ACTUAL_360, True, True),
        *(day + 1, CALENDAR.advance(day, 3, ql.Days), ql.FaceValueClaim()),
        *(ql.Actual360(True), True, day),
    )


def case(rng: random.Random, near_a_premium: bool) -> Case:
    day = trade_date(rng, near_a_premium)
    ql.Settings.instance().evaluationDate = day
    quotes = swap_quotes(rng, day)
    rates, recovery = swap_curve(day, quotes), round(rng.uniform(0, 0.8), 2)
    tenor = rng.choice(["9m", "1y", "2y", "5y", "7y", "10y"])
    coupon = rng.choice([0.0025, 0.01, 0.05, 0.1])
    level = 10 ** rng.uniform(-3, 0)
    intensities = [round(level * rng.uniform(0.5, 1.5), 6) for _ in PILLARS]

    def priced(swap: ql.CreditDefaultSwap, steps: list[float]) -> ql.CreditDefaultSwap:
        knots = [day] + [maturity(day, pillar) for pillar in PILLARS]
        curve = ql.HazardRateCurve(knots, steps[:1] + steps, ACTUAL_365)
        curve.enableExtrapolation()
        handle = ql.DefaultProbabilityTermStructureHandle(curve)
        swap.setPricingEngine(ql.IsdaCdsEngine(handle, recovery, rates))
        return swap

    flat = priced(contract(day, tenor, coupon), [level] * len(PILLARS))
    stepped = priced(contract(day, tenor, coupon), intensities)
    spreads = {t: priced(contract(day, t, coupon), intensities).fairSpread() for t in PILLARS}
    return {
        "date": day.ISO(),
        "rates": quotes,
        "zero_price": rates.discount(maturity(day, tenor)),
        "tenor": tenor,
        "maturity": maturity(day, tenor).ISO(),
        "ends_on_sunday": maturity(day, tenor).weekday() == ql.Sunday,
        "coupon": coupon,
        "recovery": recovery,
        "accrued": flat.accrualRebate().amount(),
        "quoted_spread": flat.fairSpread(),
        "upfront": flat.fairUpfront(),
        "spreads": spreads,
        "intensities": intensities,
        "par_spread": stepped.fairSpread(),
        "value": stepped.NPV(),
    }


def main() -> None:
    rng = random.Random(1)
    cases = [case(rng, k % 2 == 0) for k in range(int(sys.argv[1]) if len(sys.argv) > 1 else 100)]
    lines = ",\n".join(json.dumps(each, separators=(",", ":")) for each in cases)
    print(
        f'{{"source":"Made-up swaps, valued by QuantLib {ql.__version__}","cases":[\n{lines}\n]}}'
    )


if __name__ == "__main__":
    main()
