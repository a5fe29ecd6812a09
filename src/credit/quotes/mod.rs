//! Credit curves from a file of default swap quotes.
//!
//! A row holds either one quote, with its tenor, or a whole curve, with a column for each tenor.

mod columns;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use self::columns::{
    COUPON, ColumnUnits, DATE, Holds, MATURITY, NAME, PAR_SPREAD, QUOTED_SPREAD, RECOVERY, SPREAD,
    TENOR, TENORS, UPFRONT,
};
use crate::data::read::ReadOptions;
use crate::data::read::records::{Field, Record, Records};
use crate::data::reading::Reading;
use crate::error::{Result, bail, ensure, error};
use crate::instruments::swaps::credit_curve::{CreditCurve, Market};
use crate::instruments::swaps::dates::Term;
use crate::instruments::swaps::quote::{Quote, QuoteKind, USUAL_RECOVERY};
use crate::interrupt::Interrupt;
use crate::words;

pub(crate) struct QuoteFile {
    pub market: Arc<Market>,
    pub kind: Option<QuoteKind>,
    /// These two stand in where the file has none.
    pub coupon: Option<f64>,
    pub recovery: Option<f64>,
    /// Whether a name whose quotes fit no curve is left out, rather than an error.
    pub drops_invalid: bool,
    pub headings: Vec<(String, String)>,
    pub options: ReadOptions,
}

/// What the rows of one name say.
struct Entry<'a> {
    first: Record<'a>,
    recovery: Option<f64>,
    quotes: Vec<(Term, Quote)>,
}

impl QuoteFile {
    /// At least one curve. If the file has no names, it is the only one.
    pub fn read(&self, path: &Path, interrupt: &Interrupt) -> Result<(Vec<CreditCurve>, Reading)> {
        let records = Records::read(path, &columns::fields(), &self.headings, &self.options)?;
        let mut reading = records.reading();
        let curves = self.curves(&records, &mut reading, interrupt);
        Ok((curves.map_err(|error| error.at(path.display()))?, reading))
    }

    fn curves(
        &self,
        records: &Records,
        reading: &mut Reading,
        interrupt: &Interrupt,
    ) -> Result<Vec<CreditCurve>> {
        let entries = self.entries(records, reading)?;
        self.report_omissions(records, &entries, reading);
        let mut curves = Vec::new();
        for Entry { first, recovery, quotes } in entries {
            interrupt.check()?;
            let name = first.text(&NAME).map(str::to_owned);
            let label = name.clone().unwrap_or_else(|| "the curve".into());
            let recovery = recovery.or(self.recovery).unwrap_or(USUAL_RECOVERY);
            match CreditCurve::bootstrap(name, self.market.clone(), recovery, &quotes) {
                Ok(curve) => curves.push(curve),
                Err(cause) if self.drops_invalid || quotes.is_empty() => {
                    reading.leave_out(first.place(), &label, &cause.to_string());
                    reading.warn(format!("{}, {label}, was left out: {cause}", first.place()));
                }
                Err(cause) => {
                    let cause = cause.at(format!("{}, {label}", first.place()));
                    let advice = "#{ invalid: \"drop\" } leaves out such names";
                    return Err(if records.has(&NAME) { cause.with_note(advice) } else { cause });
                }
            }
        }
        ensure!(!curves.is_empty(), "no curve is left: {}", words::list(&reading.warnings));
        Ok(curves)
    }

    /// The columns of quotes that the file has, in the order in which a row's are preferred.
    fn quote_columns(&self, records: &Records) -> Result<Vec<(Field, Option<QuoteKind>)>> {
        let present = |(field, _): &(Field, _)| records.has(field);
        let wide: Vec<_> = TENORS.iter().map(|&field| (field, self.kind)).filter(present).collect();
        let spreads = self.kind.filter(|&kind| kind != QuoteKind::Upfront);
        let long = [
            (UPFRONT, Some(QuoteKind::Upfront)),
            (QUOTED_SPREAD, Some(QuoteKind::QuotedSpread)),
            (PAR_SPREAD, Some(QuoteKind::ParSpread)),
            (SPREAD, spreads),
        ];
        let mut long: Vec<_> = long.into_iter().filter(present).collect();
        long.sort_by_key(|&(_, kind)| self.kind.is_some() && kind != self.kind);
        match (wide.first(), long.first()) {
            (Some(_), None) => Ok(wide),
            (None, Some(&(_, kind))) => {
                ensure!(records.has(&TENOR) || records.has(&MATURITY), "{}", records.lacks(&TENOR));
                let wanted = if spreads.is_some() { &SPREAD } else { &UPFRONT };
                ensure!(self.kind.is_none() || kind == self.kind, "{}", records.lacks(wanted));
                Ok(long)
            }
            (None, None) => {
                Err(records.lacks(&SPREAD).with_note("or name columns by tenor, as 5y"))
            }
            (Some((one, _)), Some((other, _))) => bail!(
                "the file has both `{}` and `{}`; give a column for each tenor, or a row for each quote",
                one.name,
                other.name
            ),
        }
    }

    /// The rows of the market's date.
    fn rows<'a>(&self, records: &'a Records, reading: &mut Reading) -> Result<Vec<Record<'a>>> {
        if !records.has(&DATE) {
            return Ok(records.rows().collect());
        }
        let date = |record: Record| {
            record.date(&DATE)?.ok_or_else(|| record.fault(&DATE, error!("the date is missing")))
        };
        let dates = records.rows().map(date).collect::<Result<Vec<_>>>()?;
        let (today, dated) = (self.market.date, records.rows().zip(&dates));
        let rows: Vec<Record> = dated.filter(|row| *row.1 == today).map(|row| row.0).collect();
        if let Some(nearest) = dates.iter().min_by_key(|date| date.duration_since(today).abs()) {
            ensure!(*nearest == today, "no quote is dated {today}; the nearest date is {nearest}");
        }
        if rows.len() < dates.len() {
            let others = words::count(dates.len() - rows.len(), "row");
            reading.leave_out(others, "", &format!("not dated {today}"));
        }
        Ok(rows)
    }

    /// By name, in the file's order.
    fn entries<'a>(&self, records: &'a Records, reading: &mut Reading) -> Result<Vec<Entry<'a>>> {
        let quoted = self.quote_columns(records)?;
        let is_wide = TENORS.iter().any(|field| records.has(field));
        let holds =
            |kind| if kind == Some(QuoteKind::Upfront) { Holds::Upfront } else { Holds::Spread };
        let mut rates: Vec<_> = quoted.iter().map(|&(field, kind)| (field, holds(kind))).collect();
        rates.extend([(COUPON, Holds::Coupon), (RECOVERY, Holds::Recovery)]);
        let units = ColumnUnits::settle(records, &rates, &self.options, reading)?;
        let (mut entries, mut places) = (Vec::new(), BTreeMap::new());
        for record in self.rows(records, reading)? {
            let (name, place) = (record.text(&NAME), record.place());
            ensure!(name.is_some() || !records.has(&NAME), "{place}: the name is missing");
            let position = *places.entry(name).or_insert(entries.len());
            if position == entries.len() {
                entries.push(Entry { first: record, recovery: None, quotes: Vec::new() });
            }
            let entry = &mut entries[position];
            let coupon = units.rate(record, &COUPON)?.or(self.coupon);
            let before = entry.quotes.len();
            for (field, kind) in &quoted {
                let Some(number) = units.rate(record, field)? else { continue };
                let term = match is_wide {
                    true => columns::tenor_of(records, field)?,
                    false => columns::term_of(records, record)?,
                };
                ensure!(
                    entry.quotes.iter().all(|(earlier, _)| *earlier != term),
                    "{place}: {} has a second quote for {term}; keep one, or name the column that \
                     tells them apart with #{{ columns: #{{ name: \"...\" }} }}",
                    name.unwrap_or("the curve")
                );
                let quote = Quote::new(*kind, number, coupon);
                entry.quotes.push((term, quote.map_err(|error| record.fault(field, error))?));
                if !is_wide {
                    break;
                }
            }
            if let Some(own) = units.rate(record, &RECOVERY)? {
                let first = *entry.recovery.get_or_insert(own);
                ensure!(
                    first == own,
                    "{place}: the recovery is {own}, but {first} in an earlier row"
                );
            }
            if entry.quotes.len() == before && !is_wide {
                reading.leave_out(&place, name.unwrap_or_default(), "it has no quote");
                reading.warn(format!("{place} has no quote, and was left out"));
            }
        }
        Ok(entries)
    }

    fn report_omissions(&self, records: &Records, entries: &[Entry], reading: &mut Reading) {
        records.report_unused("no part of a quote", reading);
        let alike = words::look_alikes(entries.iter().filter_map(|entry| entry.first.text(&NAME)));
        if !alike.is_empty() {
            reading.warn(format!("these count as different names: {}", words::list(alike)));
        }
        let gaps =
            entries.iter().filter(|entry| entry.recovery.is_none() && !entry.quotes.is_empty());
        let gaps: Vec<String> = gaps.map(|entry| entry.first.place()).collect();
        let is_overruled =
            |given| entries.iter().all(|e| e.recovery.is_some_and(|own| own != given));
        if self.recovery.is_some_and(is_overruled) {
            reading.warn("the file's recoveries are used, not the option `recovery`");
        } else if self.recovery.is_none() && records.has(&RECOVERY) && !gaps.is_empty() {
            let usual = words::percent(USUAL_RECOVERY);
            reading
                .warn(format!("{usual} stands in for a missing recovery on {}", words::list(gaps)));
        }
    }
}
