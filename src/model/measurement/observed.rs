//! A series that is observed directly, such as GDP growth. Its quote is its own equation.

use super::kind::Kind;
use crate::data::header::curve_and_maturity;
use crate::data::panel::RISK_FREE;
use crate::error::{Result, ensure};
use crate::model::affine::Model;
use crate::model::affine_form::AffineForm;
use crate::model::expr::Expr;
use crate::model::parameter::check_name;

impl Model {
    /// Adds a directly observed series, or replaces one that the model has.
    pub fn with_observed(&self, name: &str, value: Expr) -> Result<Self> {
        check_name("series", name)?;
        ensure!(
            name != RISK_FREE && curve_and_maturity(name).is_none(),
            "`{name}` cannot name an observed series, as it names a curve or a column of one"
        );
        AffineForm::of(&value).map_err(|error| error.at(format!("the series `{name}`")))?;
        self.with_curve(name, value, Kind::Observed)
    }
}
