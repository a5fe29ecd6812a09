//! What a portfolio's results rest on, in the sentences that are printed with them.

use super::dynamics::Dynamics;
use super::holding::Holding;
use super::portfolio::{Driver, Portfolio};
use super::terms::{Loss, SpreadIs};
use crate::words::{self, percent};

impl Portfolio {
    /// Whole sentences, which stand below the table of every result.
    pub fn assumptions(&self) -> Vec<String> {
        match &self.driver {
            Driver::Copula(copula) => [copula.describe(), self.terms()].concat(),
            Driver::Factors(_) => self.terms(),
        }
    }

    /// Those of them that do not concern a copula's correlation.
    pub(super) fn terms(&self) -> Vec<String> {
        let loss = if self.loss == Loss::Par { "par" } else { "market value" };
        let mut lines =
            vec![format!("A default loses {loss}, less a recovery of {}.", self.recoveries())];
        let (cohorts, is_loss_rate) = (self.cohorts(), self.spread_is() == SpreadIs::LossRate);
        match self.driver {
            Driver::Factors(_) => lines.push(self.spread_is().describe()),
            Driver::Copula(_)
                if is_loss_rate && self.holdings.iter().any(|h| h.curve.is_none()) =>
            {
                lines
                    .push("A class's number is a spread: the intensity times 1 - recovery.".into());
            }
            Driver::Copula(_) => {}
        }
        if is_loss_rate && cohorts.iter().any(|cohort| !cohort.has_one_recovery()) {
            lines.push("An issuer's intensity takes its bonds' mean recovery, by notional.".into());
        }
        let with_curves = cohorts.iter().filter(|cohort| cohort.holding.curve.is_some());
        match (with_curves.map(|cohort| cohort.names).sum::<usize>(), self.date) {
            (names @ 1.., Some(date)) => lines.push(format!(
                "Credit curves of {date} give the probabilities of default under Q of {}.",
                words::count(names, "name")
            )),
            _ => lines.extend(self.own_date().map(|date| format!("Years count from {date}."))),
        }
        if self.has_shorts() {
            lines.push(
                "A short position gains on a default, and is no part of the pool's notional."
                    .into(),
            );
        }
        if let Driver::Factors(Dynamics { model, state, .. }) = &self.driver {
            let held = |&class: &usize| self.on_class(class).next().is_some();
            let classes = model.credit_curves().into_iter().filter(held);
            lines.extend(classes.filter_map(|class| model.describe_shift(class)));
            lines.push(state.describe(model));
        }
        lines.push(self.discount.describe());
        lines
    }

    /// The holdings that take their probabilities of default from the class.
    pub(super) fn on_class(&self, class: usize) -> impl Iterator<Item = &Holding> {
        self.holdings
            .iter()
            .filter(move |holding| holding.class == class && holding.curve.is_none())
    }

    /// "40%", or "20% to 60%".
    fn recoveries(&self) -> String {
        let each = || self.holdings.iter().map(|holding| holding.bond.recovery);
        let [lowest, highest] = [f64::min, f64::max]
            .map(|extreme| percent(each().reduce(extreme).unwrap_or(self.usual.recovery)));
        if lowest == highest { lowest } else { format!("{lowest} to {highest}") }
    }
}
