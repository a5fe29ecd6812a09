//! A bond set as the data of a model's curve: a panel of yields and what each bond pays, and back.

use std::collections::BTreeMap;

use super::quotes::{Bonds, Quote};
use crate::data::maturity::Maturity;
use crate::data::panel::{Panel, Series, Unit, check_size};
use crate::error::Result;
use crate::instruments::contract::{Contract, Contracts};
use crate::instruments::payments::value_and_duration;
use crate::model::affine::Model;

impl Bonds {
    /// The model that knows these bonds, and their continuous yields in the order of maturity.
    pub fn as_data(&self, model: &Model, curve: &str) -> Result<(Model, Panel)> {
        let mut by_id: BTreeMap<&str, Vec<&Quote>> = BTreeMap::new();
        self.quotes().iter().for_each(|quote| by_id.entry(&quote.id).or_default().push(quote));
        let (dates, mut bonds) = (self.dates(), by_id.into_values().collect::<Vec<_>>());
        check_size(dates.len(), bonds.len())?;
        bonds.sort_by_key(|quotes| quotes[0].maturity);

        let (mut columns, mut contracts) = (Vec::new(), Vec::new());
        for mut quotes in bonds {
            quotes.sort_by_key(|quote| quote.date);
            let (mut yields, mut contract) = (vec![f64::NAN; dates.len()], Contract::default());
            for quote in &quotes {
                yields[dates.partition_point(|&date| date < quote.date)] = quote.ytm;
                contract.add(quote.date, quote.settlement, &quote.flows);
            }
            // A column such as `10y` would be taken for a zero rate.
            let id = &quotes[0].id;
            let name =
                if Maturity::parse(id).is_some() { format!("bond {id}") } else { id.clone() };
            columns.push(Series::named(&name, Unit::Percent, yields));
            contracts.push((name, contract));
        }
        Ok((model.with_bonds(curve, contracts)?, Panel::new(dates, columns)?))
    }

    /// The quotes behind a curve's data, if those are the yields of these bonds.
    pub fn behind(curve: &str, yields: &Panel, contracts: &Contracts) -> Option<Self> {
        let known =
            yields.columns().iter().map(|column| Some((column, contracts.get(&column.name)?)));
        let (bonds, mut quotes): (Vec<_>, _) = (known.collect::<Option<_>>()?, Vec::new());
        for (row, &date) in yields.dates().iter().enumerate() {
            for (column, contract) in &bonds {
                let Some(ytm) = column.get(row) else { continue };
                let (dirty_price, duration) = value_and_duration(&contract.payments(date), ytm);
                quotes.push(Quote {
                    id: column.name.clone(),
                    class: curve.to_owned(),
                    date,
                    settlement: contract.settlement(date),
                    issue: None,
                    maturity: contract.flows(date).last()?.0,
                    coupon: None,
                    dirty_price,
                    accrued: None,
                    flows: contract.flows(date).into(),
                    ytm,
                    duration,
                    market: None,
                });
            }
        }
        (!quotes.is_empty()).then(|| Self::new(quotes, Vec::new()))
    }
}
