//! Simulations, forecasts and other studies as text.

use std::fmt;

use crate::data::table::{Format, Table};
use crate::error::Result;
use crate::model::simulation::Scenarios;
use crate::study::accuracy::{Backtest, DmTest};
use crate::study::bootstrap::Bootstrap;
use crate::study::forecast::Forecast;
use crate::study::simulation::Simulation;
use crate::study::specification::Specification;
use crate::words;

/// Lets a result print as its table.
macro_rules! prints_as {
    ($($result:ty: $table:expr;)*) => {
        $(impl fmt::Display for $result {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let table: fn(&Self) -> Result<Table> = $table;
                match table(self) {
                    Ok(table) => table.fmt(f),
                    Err(error) => error.fmt(f),
                }
            }
        })*
    };
}

prints_as! {
    Backtest: |study| Ok(study.table());
    Bootstrap: |study| Ok(study.table());
    Specification: |search| Ok(search.table());
    Forecast: Forecast::table;
    Scenarios: Scenarios::summary;
}

impl fmt::Display for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let curves = words::list(self.data.iter().map(|(curve, _)| curve));
        write!(f, "{}. Curves in .data: {curves}. Factors:\n{}", self.title, self.factors)
    }
}

impl fmt::Display for DmTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let p_value = Format::PValue.number(self.p_value);
        write!(
            f,
            "Diebold-Mariano statistic {:.2} on {} forecasts; p-value {p_value}",
            self.statistic, self.forecasts
        )
    }
}
