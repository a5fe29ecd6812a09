//! Swap curves, credit curves and default swaps, as text.

use std::collections::{BTreeMap, BTreeSet};

use super::plot::Plot;
use super::result::{Figures, Maker, Report};
use crate::data::date::Date;
use crate::data::table::{Cell, Format, Table};
use crate::error::Result;
use crate::instruments::day_count::{DayCount, years_between};
use crate::instruments::swaps::contract::Cds;
use crate::instruments::swaps::credit_curve::{CreditCurve, Market, Pillar};
use crate::instruments::swaps::credit_curves::CreditCurves;
use crate::instruments::swaps::dates::Roll;
use crate::instruments::swaps::quote::{QuoteKind, USUAL_RECOVERY, basis_points};
use crate::instruments::swaps::swap_curve::{Conventions, Instrument, SwapCurve};
use crate::words::{self, count, percent};

const SPREAD: Format = Format::BasisPoints(2);

fn day(date: Date) -> Cell {
    date.to_string().into()
}

fn business_days(holidays: &[Date]) -> String {
    match holidays.len() {
        0 => "Business days are all weekdays.".into(),
        _ => format!("Business days are weekdays less {}.", count(holidays.len(), "holiday")),
    }
}

impl SwapCurve {
    pub fn title(&self) -> String {
        format!("Swap curve on {}", self.date)
    }

    fn table(&self) -> Table {
        let Conventions { frequency, day_count, deposit_day_count, holidays, .. } =
            &self.conventions;
        let name = |count: &DayCount| DayCount::NAMES[*count as usize].0;
        let quotes = || self.quotes.iter().map(|(quote, _)| quote);
        let mut notes =
            vec![format!("Contracts start on {}. {}", self.spot, business_days(holidays))];
        if quotes().any(|quote| quote.instrument == Instrument::Deposit) {
            notes.push(format!("Deposits count {}.", name(deposit_day_count)));
        }
        if quotes().any(|quote| quote.instrument != Instrument::Deposit) {
            let payments = count(usize::from(*frequency), "fixed payment");
            notes.push(format!("Swaps have {payments} a year, counted {}.", name(day_count)));
        }
        notes.push("Yields are continuous; a forward rate holds up to its maturity.".into());
        Table::new(self.title())
            .with("tenor", Format::Plain, quotes().map(|quote| quote.tenor.to_string()))
            .with("instrument", Format::Plain, quotes().map(|quote| quote.instrument.name()))
            .with("maturity", Format::Plain, self.quotes.iter().map(|quote| day(quote.1)))
            .with("rate", Format::Percent(4), quotes().map(|quote| quote.rate))
            .with("zero_yield", Format::Percent(4), self.times().map(|t| self.zero_yield(t)))
            .with("forward_rate", Format::Percent(4), self.forwards.rates().iter().copied())
            .with("zero_price", Format::Decimals(6), self.times().map(|t| self.forwards.decay(t)))
            .with_notes(notes)
    }
}

impl Report for SwapCurve {
    const NAME: &'static str = "swap_curve";
    const TABLE: Maker<Self, Table> = Some(|curve| Ok(curve.table()));
    const FIGURES: Figures<Self> = &[("date", |curve| day(curve.date))];
    const PLOT: Maker<Self, Plot> = Some(Plot::of_swap_curve);
}

impl Market {
    fn assumptions(&self) -> [String; 2] {
        let roll = if self.roll == Roll::Quarterly { "each quarter" } else { "twice a year" };
        let days = business_days(&self.holidays);
        let model = format!("Swaps follow ISDA's standard model, and tenors roll {roll}. {days}");
        [self.discount.description.clone(), model]
    }
}

impl CreditCurve {
    pub fn title(&self) -> String {
        let name = self.name.as_ref().map(|name| format!(" of {name}"));
        format!("Credit curve{} on {}", name.unwrap_or_default(), self.date())
    }

    /// A row for each pillar, with its tenor and maturity.
    fn by_pillar(&self, title: String) -> Table {
        Table::new(title)
            .with("tenor", Format::Plain, self.pillars.iter().map(|pillar| pillar.term.to_string()))
            .with("maturity", Format::Plain, self.pillars.iter().map(|p| day(p.dates.maturity)))
    }

    fn table(&self) -> Table {
        let mut table = self.by_pillar(self.title());
        let quotes = || self.pillars.iter().map(|pillar| pillar.quote.parts());
        for (kind, format) in
            [(QuoteKind::QuotedSpread, SPREAD), (QuoteKind::Upfront, Format::Percent(4))]
        {
            if quotes().any(|quote| quote.0 == kind) {
                table =
                    table.with(kind.name(), format, quotes().map(|q| (q.0 == kind).then_some(q.1)));
            }
        }
        if quotes().any(|quote| quote.2.is_some()) {
            table = table.with("coupon", Format::BasisPoints(0), quotes().map(|quote| quote.2));
        }
        let survival =
            |pillar: &Pillar| self.survival(years_between(self.date(), pillar.dates.maturity));
        table
            .with("par_spread", SPREAD, self.pillars.iter().map(|pillar| pillar.par_spread))
            .with("intensity", Format::Percent(4), self.intensity.rates().iter().copied())
            .with("survival", Format::Percent(4), self.pillars.iter().map(survival))
            .with_notes([format!(
                "Recovery is {}. An intensity holds up to its maturity, and the last one beyond.",
                percent(self.recovery)
            )])
            .with_notes(self.market.assumptions())
    }

    fn units_warning(&self) -> Option<String> {
        let warning = self.pillars.iter().find_map(|pillar| pillar.quote.units_warning())?;
        Some(self.name.iter().fold(warning, |warning, name| format!("{name}: {warning}")))
    }
}

impl Report for CreditCurve {
    const NAME: &'static str = "credit_curve";
    const TABLE: Maker<Self, Table> = Some(|curve| Ok(curve.table()));
    const FIGURES: Figures<Self> = &[
        ("name", |curve| curve.name.clone().into()),
        ("date", |curve| day(curve.date())),
        ("recovery", |curve| curve.recovery.into()),
    ];
    const PLOT: Maker<Self, Plot> = Some(Plot::of_credit_curve);
    const WARNINGS: fn(&Self) -> Vec<String> = |curve| Vec::from_iter(curve.units_warning());
}

impl CreditCurves {
    pub fn title(&self) -> String {
        format!("Par spreads of {} on {}", count(self.iter().len(), "name"), self.date())
    }

    fn table(&self) -> Table {
        let curves = || self.iter().map(|(_, curve)| curve);
        let pillars = curves().flat_map(|curve| &curve.pillars);
        let terms: BTreeMap<_, _> = pillars.map(|p| (p.dates.maturity, p.term)).collect();
        let mut table =
            Table::new(self.title()).with("name", Format::Plain, self.iter().map(|named| named.0));
        for (maturity, term) in terms {
            let spread = |curve: &CreditCurve| {
                Some(curve.pillars.iter().find(|p| p.dates.maturity == maturity)?.par_spread)
            };
            // Under two rules for the roll, one tenor has two maturities.
            let is_taken = table.column(&term.to_string()).is_ok();
            let heading = if is_taken { maturity.to_string() } else { term.to_string() };
            table = table.with(&heading, SPREAD, curves().map(spread));
        }
        let notes: BTreeSet<String> =
            curves().flat_map(|curve| curve.market.assumptions()).collect();
        table.with("recovery", Format::Percent(1), curves().map(|c| c.recovery)).with_notes(notes)
    }
}

impl Report for CreditCurves {
    const NAME: &'static str = "credit_curves";
    const TABLE: Maker<Self, Table> = Some(|curves| Ok(curves.table()));
    const FIGURES: Figures<Self> = &[("date", |curves| day(curves.date()))];
    const PLOT: Maker<Self, Plot> = Some(Plot::of_credit_curves);
    const WARNINGS: fn(&Self) -> Vec<String> = |curves| {
        let mut warned =
            curves.iter().filter_map(|(name, curve)| Some((name, curve.units_warning()?)));
        let Some((_, first)) = warned.next() else { return Vec::new() };
        let others = words::list(warned.map(|(name, _)| name));
        vec![if others.is_empty() { first } else { format!("{first}. Likewise: {others}") }]
    };
}

impl Cds {
    fn title(&self) -> String {
        let side = if self.terms.notional < 0.0 { "sold" } else { "bought" };
        format!(
            "Protection on {} {side} on {}, until {}, for {} a year",
            self.terms.notional.abs(),
            self.dates.trade,
            self.dates.maturity,
            basis_points(self.terms.coupon)
        )
    }

    /// Cents, unless the notional is so small that they would hide the figures.
    fn money(&self) -> Format {
        Format::Decimals(if self.terms.notional.abs() < 1e4 { 8 } else { 2 })
    }

    fn table(&self) -> Table {
        let periods = || self.dates.periods.iter();
        let recovery = self.terms.recovery.map_or_else(
            || format!("the credit curve's, and {} for a quote", percent(USUAL_RECOVERY)),
            percent,
        );
        let discount = self.terms.discount.as_ref();
        Table::new(self.title())
            .with("pay_date", Format::Plain, periods().map(|period| day(period.payment)))
            .with("start", Format::Plain, periods().map(|period| day(period.start)))
            .with("days", Format::Plain, periods().map(|period| period.days() as usize))
            .with("amount", self.money(), periods().map(|period| self.premium(period.days())))
            .with_notes([
                format!(
                    "Cash settles on {}, with {} of accrued premium. {}",
                    self.dates.settlement,
                    count(self.dates.accrued_days() as usize, "day"),
                    business_days(&self.terms.holidays)
                ),
                format!("Recovery is {recovery}."),
                discount
                    .map_or("Discounting is the credit curve's.".into(), |d| d.description.clone()),
            ])
    }

    fn assumptions(&self, curve: &CreditCurve) -> Result<[String; 2]> {
        let recovery = percent(self.valuation(curve)?.recovery);
        Ok([format!("Recovery is {recovery}."), self.discount(Some(curve))?.description])
    }

    pub fn cs01_table(&self, curve: &CreditCurve) -> Result<Table> {
        let each = (0..curve.pillars.len()).map(|own| self.cs01(curve, |k| k == own));
        let parallel = self.money().number(self.cs01(curve, |_| true)?);
        Ok(curve
            .by_pillar(self.title())
            .with("cs01", self.money(), each.collect::<Result<Vec<f64>>>()?)
            .with_notes([format!(
                "Each is the gain if that par spread rises by 1 bp. If all rise, it is {parallel}."
            )])
            .with_notes(self.assumptions(curve)?))
    }

    /// One row.
    pub fn valuation_table(&self, curve: &CreditCurve) -> Result<Table> {
        let (figures, money) = (self.valuation(curve)?, self.money());
        // An upfront above one less the recovery has none.
        let quoted_spread = self.quoted_spread(figures.upfront, Some(curve)).ok();
        Ok(Table::new(self.title())
            .with("par_spread", SPREAD, [figures.par_spread])
            .with("quoted_spread", SPREAD, [quoted_spread])
            .with("upfront", Format::Percent(4), [figures.upfront])
            .with("annuity", Format::Decimals(4), [figures.annuity])
            .with("accrued", money, [self.accrued()])
            .with("cash", money, [self.terms.notional * figures.upfront - self.accrued()])
            .with("value", money, [figures.value])
            .with("cs01", money, [self.cs01(curve, |_| true)?])
            .with("jump_to_default", money, [figures.jump_to_default])
            .with_notes([format!(
                "The holder pays the cash on {}. The value is without accrued premium.",
                self.dates.settlement
            )])
            .with_notes(self.assumptions(curve)?))
    }
}

impl Report for Cds {
    const NAME: &'static str = "cds";
    const TABLE: Maker<Self, Table> = Some(|contract| Ok(contract.table()));
    const FIGURES: Figures<Self> = &[
        ("date", |contract| day(contract.dates.trade)),
        ("maturity", |contract| day(contract.dates.maturity)),
        ("settlement", |contract| day(contract.dates.settlement)),
        ("coupon", |contract| contract.terms.coupon.into()),
        ("notional", |contract| contract.terms.notional.into()),
        ("accrued", |contract| contract.accrued().into()),
    ];
}
