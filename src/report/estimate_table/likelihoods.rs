//! The likelihoods beneath several fits, set so that only those of one sample invite comparison.

use crate::data::table::Format;
use crate::diffusion::fit::SeriesFit;
use crate::estimate::compare::Comparable;
use crate::estimate::estimated::Estimated;
use crate::estimate::fit::Fit;
use crate::report::document::exhibit::{Entry, Figure};
use crate::report::held::Held;

const OF_LEVELS: &str = "Models of the log are shown by their likelihood of the level.";
const DIFFERENT: &str = "Likelihoods with different letters rest on different data or filters, and \
    cannot be compared. AIC and BIC are given only for fits that share a letter.";

pub(super) struct Likelihoods {
    /// For each fit, by label.
    pub measures: Vec<Vec<(&'static str, Entry)>>,
    pub notes: Vec<&'static str>,
}

fn estimated(held: &Held) -> Option<&dyn Estimated> {
    held.get::<Fit>().map(|fit| fit as _).or_else(|| Some(held.get::<SeriesFit>()? as _))
}

/// A, B, ... and after Z, AA.
fn letter(sample: usize) -> String {
    char::from(b'A' + (sample % 26) as u8).to_string().repeat(sample / 26 + 1)
}

impl Likelihoods {
    pub fn of(fits: &[Held]) -> Self {
        let series = || fits.iter().filter_map(Held::get::<SeriesFit>);
        let takes_logs = |fit: &SeriesFit| fit.process.law.in_logs();
        let is_mixed = series()
            .filter(|fit| takes_logs(fit))
            .any(|a| series().any(|b| !takes_logs(b) && a.sample.difference(&b.sample).is_none()));
        let is_same = |a: &Held, b: &Held| match (a.get::<SeriesFit>(), b.get::<SeriesFit>()) {
            (Some(a), Some(b)) if is_mixed => a.sample.difference(&b.sample).is_none(),
            (Some(a), Some(b)) => a.modelled.difference(&b.modelled).is_none(),
            _ => a.get::<Fit>().zip(b.get()).is_some_and(|(a, b)| a.check_same_data(b).is_ok()),
        };
        // A fit must agree with all of a group: one without an extended filter agrees with any passes.
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for k in (0..fits.len()).filter(|&k| estimated(&fits[k]).is_some()) {
            match groups.iter_mut().find(|own| own.iter().all(|&j| is_same(&fits[j], &fits[k]))) {
                Some(group) => group.push(k),
                None => groups.push(vec![k]),
            }
        }

        let differ = groups.len() > 1;
        let measures = |(k, held): (usize, &Held)| {
            let (fit, sample) = (estimated(held)?, groups.iter().position(|own| own.contains(&k))?);
            let of_level =
                held.get::<SeriesFit>().filter(|_| is_mixed).map(SeriesFit::level_loglik);
            let loglik = of_level.unwrap_or(fit.loglik());
            let shift = 2.0 * (fit.loglik() - loglik);
            let all = [
                ("Log-likelihood", loglik),
                ("AIC", fit.aic() + shift),
                ("BIC", fit.bic() + shift),
            ];
            let mark = if differ { letter(sample) } else { String::new() };
            let entry = |(label, value)| {
                let figure =
                    Figure { mark: mark.clone(), ..Figure::new(value, Format::Decimals(2)) };
                (label, Entry::Figure(figure))
            };
            let count = if differ && groups[sample].len() == 1 { 1 } else { all.len() };
            Some(all.into_iter().take(count).map(entry).collect())
        };
        let of_logs = (!is_mixed && series().any(takes_logs))
            .then_some("The likelihood of a model of the log is that of the logs.");
        Self {
            measures: fits.iter().enumerate().map(|x| measures(x).unwrap_or_default()).collect(),
            notes: [differ.then_some(DIFFERENT), is_mixed.then_some(OF_LEVELS), of_logs]
                .into_iter()
                .flatten()
                .collect(),
        }
    }
}
