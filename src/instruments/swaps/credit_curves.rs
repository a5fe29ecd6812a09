//! The credit curves of many names on one day.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::credit_curve::CreditCurve;
use crate::data::date::Date;
use crate::data::reading::Reading;
use crate::error::{Result, ensure};
use crate::words;

#[derive(Clone, Debug)]
pub(crate) struct CreditCurves {
    /// At least one, in the order given. Each has a name of its own.
    curves: Arc<[CreditCurve]>,
    pub reading: Option<Arc<Reading>>,
}

fn name_of(curve: &CreditCurve) -> &str {
    curve.name.as_deref().unwrap_or_default()
}

impl CreditCurves {
    pub fn new(curves: Vec<CreditCurve>) -> Result<Self> {
        ensure!(!curves.is_empty(), "there must be at least one curve");
        let mut seen = BTreeSet::new();
        for curve in &curves {
            let (name, first) = (name_of(curve), &curves[0]);
            ensure!(!name.trim().is_empty(), "every curve needs a name");
            ensure!(seen.insert(name), "there are two curves of `{name}`");
            ensure!(
                curve.date() == first.date(),
                "the curve of `{name}` is dated {}, but that of `{}` {}",
                curve.date(),
                name_of(first),
                first.date()
            );
        }
        Ok(Self { curves: curves.into(), reading: None })
    }

    pub fn date(&self) -> Date {
        self.curves[0].date()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &CreditCurve)> + Clone {
        self.curves.iter().map(|curve| (name_of(curve), curve))
    }

    pub fn curve(&self, name: &str) -> Result<&CreditCurve> {
        let found = self.curves.iter().find(|curve| name_of(curve) == name);
        found.ok_or_else(|| words::unknown("name", name, self.curves.iter().map(name_of)))
    }
}
