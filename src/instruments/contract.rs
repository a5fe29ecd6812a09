//! What one bond pays, as its quotes on several dates tell it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::day_count::years_between;
use super::payments::Payment;
use crate::data::date::Date;

/// Ascending dates, with money per 100 of principal.
pub(crate) type Flows = Arc<[(Date, f64)]>;

/// By the name of the bond.
pub(crate) type Contracts = Arc<BTreeMap<String, Arc<Contract>>>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Contract {
    /// Each list holds from its date of quotation until the next, less what has been paid by then.
    pub schedules: BTreeMap<Date, Flows>,
    /// By date of quotation, where a trade settles later.
    pub settlements: BTreeMap<Date, Date>,
}

impl Contract {
    /// Takes in a quote that is later than all before it.
    pub fn add(&mut self, date: Date, settlement: Date, flows: &Flows) {
        if settlement != date {
            self.settlements.insert(date, settlement);
        }
        if self.flows(date) != &flows[..] {
            self.schedules.insert(date, flows.clone());
        }
    }

    /// With the terms of `newer` from its first date on.
    pub fn updated(&self, newer: &Self) -> Self {
        let mut both = self.clone();
        if let Some(first) = newer.schedules.keys().next() {
            both.schedules.retain(|date, _| date < first);
            both.settlements.retain(|date, _| date < first);
        }
        both.schedules.extend(newer.schedules.clone());
        both.settlements.extend(&newer.settlements);
        both
    }

    pub fn settlement(&self, date: Date) -> Date {
        self.settlements.get(&date).copied().unwrap_or(date)
    }

    pub fn flows(&self, date: Date) -> &[(Date, f64)] {
        let flows = self.schedules.range(..=date).next_back().map_or(&[][..], |(_, flows)| flows);
        &flows[flows.partition_point(|flow| flow.0 <= self.settlement(date))..]
    }

    /// What a buyer on that date receives, in years from settlement.
    pub fn payments(&self, date: Date) -> Vec<Payment> {
        let settlement = self.settlement(date);
        self.flows(date).iter().map(|&(day, paid)| (years_between(settlement, day), paid)).collect()
    }
}
