//! Regressions and their tests as text.

use std::fmt;

use crate::data::table::{Format, Table};
use crate::estimate::regression::{FTest, LeastSquares, Regression};

impl LeastSquares {
    /// Puts the measures of fit below the table of coefficients.
    pub fn with_measures(&self, coefficients: Table) -> Table {
        let mut notes =
            vec![format!("R² {:.4}, adjusted {:.4}", self.r_squared, self.adjusted_r_squared())];
        notes.extend(self.overall_test().map(|test| format!("All slopes zero: {test}")));
        Table { notes, ..coefficients }
    }
}

impl Regression {
    pub fn report_table(&self) -> Table {
        self.with_measures(self.table())
    }
}

impl fmt::Display for Regression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report_table().fmt(f)
    }
}

impl fmt::Display for FTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let p_value = Format::PValue.number(self.p_value);
        write!(f, "F({}, {}) = {:.2}, p-value {p_value}", self.df, self.residual_df, self.statistic)
    }
}
