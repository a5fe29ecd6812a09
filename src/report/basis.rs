//! What a carried or corrected fit says about where its estimates come from.

use crate::data::table::{Format, Table};
use crate::estimate::correction::CorrectionOptions;
use crate::estimate::fit::Fit;

impl Fit {
    pub fn basis_notes(&self) -> impl Iterator<Item = String> {
        let carried = self.is_carried().then(|| {
            format!(
                "Carried forward: the estimates, their errors and the search rest on the data until {}.",
                self.source().paths.last_date()
            )
        });
        let corrected = self.correction().map(|_| {
            "Corrected for small-sample bias, so this is no maximum of the likelihood. The errors \
             and the search are those of the uncorrected fit."
                .to_owned()
        });
        carried.into_iter().chain(corrected)
    }

    pub fn correction_table(&self) -> Option<Table> {
        let correction = self.correction()?;
        let CorrectionOptions { replications, seed, .. } = correction.options;
        let names = || correction.errors.iter().map(|(name, _)| name.as_str());
        let values = |fit: &Self| -> Vec<Option<f64>> {
            names().map(|name| Some(fit.estimates.iter().find(|e| e.name == name)?.value)).collect()
        };
        let title = format!(
            "Speeds under P, corrected on {replications} simulated samples with seed {seed}"
        );
        let table = Table::new(title)
            .with("parameter", Format::Plain, names())
            .with("uncorrected", Format::Plain, values(self.source()))
            .with("corrected", Format::Plain, values(self))
            .with("bias_mc", Format::Plain, correction.errors.iter().map(|&(_, error)| error));
        Some(table.with_notes(["bias_mc: the Monte Carlo standard error of the bias."]))
    }
}
