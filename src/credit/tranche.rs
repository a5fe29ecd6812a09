//! The price of a tranche or basket on a portfolio's losses.

use super::distribution::Distribution;
use super::losses::Losses;
use super::swap::{Contract, Swap};
use super::tranche_quote::TrancheQuote;
use crate::data::table::{Format, Table};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::math::monte_carlo::Figure;
use crate::words::count;

#[derive(Clone)]
pub(crate) struct Price {
    pub title: String,
    pub contract: Contract,
    pub losses: Losses,
    pub notional: f64,
    pub coupon: f64,
    /// The fair one, a year.
    pub premium: Figure,
    /// What the seller of protection receives at the start, as a share of the notional.
    pub upfront: Figure,
    /// Undiscounted, as a share of the notional.
    pub expected_loss: Figure,
    /// Of a premium of 1 a year on a notional of 1.
    pub annuity: Figure,
    pub loss: Distribution,
    pub pv_loss: Distribution,
    /// The seller's premiums less protection, discounted.
    pub cash_flow: Distribution,
    /// Beyond those of the pool.
    pub warnings: Vec<String>,
}

impl Losses {
    pub fn price(&self, contract: &Contract, interrupt: &Interrupt) -> Result<Price> {
        let swap = Swap::new(&self.portfolio, contract)?;
        let (loss, pv_loss, premiums, premium, cash_flow);
        let titles = ["Discounted loss", "Discounted cash flow"];
        match self.events() {
            Ok(events) => {
                let [losses, protection, annuities] = swap.simulated(events);
                let net = |rate: f64| {
                    annuities.iter().zip(&protection).map(|(a, p)| rate * a - p).collect::<Vec<_>>()
                };
                premiums = Figure::mean_of(&annuities, events.run);
                let fair = Figure::mean_of(&protection, events.run).value / premiums.value;
                premium = Figure {
                    value: fair,
                    error: Figure::mean_of(&net(fair), events.run).error / premiums.value,
                };
                cash_flow = Distribution::of_sample(
                    titles[1],
                    net(contract.coupon.unwrap_or(fair)),
                    events.run,
                );
                loss = Distribution::of_sample("Loss", losses, events.run);
                pv_loss = Distribution::of_sample(titles[0], protection, events.run);
            }
            Err(_) => {
                let legs = self.portfolio.exact_legs(&[*contract], interrupt)?.remove(0);
                let [protection, annuity] =
                    [legs.protection, legs.annuity].map(|leg| leg * swap.notional);
                let law =
                    Distribution::of_atoms("Loss", self.portfolio.exact_loss(&swap, interrupt)?);
                (loss, premiums, premium) =
                    (law, Figure::exact(annuity), Figure::exact(protection / annuity));
                cash_flow = Distribution::of_mean(
                    titles[1],
                    contract.coupon.map_or(0.0, |rate| rate * annuity - protection),
                );
                pv_loss = Distribution::of_mean(titles[0], protection);
            }
        }
        let assumptions = [&swap.assumptions(), &*self.assumptions].concat().into();
        let (warnings, per_unit) = (self.contract_warnings(&swap, &loss), swap.notional.recip());
        Ok(Price {
            title: swap.title,
            contract: *contract,
            losses: self.clone(),
            notional: swap.notional,
            coupon: contract.coupon.unwrap_or(premium.value),
            premium,
            upfront: contract
                .coupon
                .map_or(Figure::exact(0.0), |_| cash_flow.mean().scaled(-per_unit)),
            expected_loss: loss.mean().scaled(per_unit),
            annuity: premiums.scaled(per_unit),
            loss: loss.assuming(&assumptions),
            pv_loss: pv_loss.assuming(&assumptions),
            cash_flow: cash_flow.assuming(&assumptions),
            warnings,
        })
    }

    fn contract_warnings(&self, swap: &Swap, loss: &Distribution) -> Vec<String> {
        let hit = loss.by_path().map(|losses| losses.iter().filter(|&&loss| loss > 0.0).count());
        let few = hit.ok().filter(|&hit| hit < 30).map(|hit| {
            format!("it has a loss on {} only; unless none is possible, its price needs more `paths`, or .exact()", count(hit, "path"))
        });
        let is_early = |holding| self.portfolio.maturity_of(holding) < swap.schedule.maturity();
        let repaid = self.portfolio.holdings.iter().any(is_early).then(|| {
            "some bonds are repaid before it ends, which does not reduce its notional".to_owned()
        });
        few.into_iter().chain(repaid).collect()
    }
}

impl Price {
    pub const FIGURES: [&str; 4] = ["premium", "upfront", "expected_loss", "annuity"];

    pub fn figures(&self) -> [Figure; 4] {
        [self.premium, self.upfront, self.expected_loss, self.annuity]
    }

    pub fn quote(&self) -> TrancheQuote {
        let contract = Contract { coupon: Some(self.coupon), ..self.contract };
        match self.contract.coupon {
            Some(_) => TrancheQuote {
                contract,
                upfront: Some(self.upfront.value),
                error: self.upfront.error,
            },
            None => TrancheQuote {
                contract,
                upfront: None,
                error: self.premium.error * self.annuity.value,
            },
        }
    }

    pub fn table(&self) -> Table {
        let rows = [
            ("premium", Some(self.premium.scaled(100.0)), "% a year, the fair one"),
            ("coupon", Some(Figure::exact(self.coupon * 100.0)), "% a year"),
            ("upfront", Some(self.upfront.scaled(100.0)), "% of the notional"),
            ("expected_loss", Some(self.expected_loss.scaled(100.0)), "% of the notional"),
            ("annuity", Some(self.annuity), "years"),
            ("notional", Some(Figure::exact(self.notional)), "money"),
            ("pv_loss", Some(self.pv_loss.mean()), "money"),
            ("cash_flow_mean", Some(self.cash_flow.mean()), "money"),
            ("cash_flow_sd", self.cash_flow.sd().ok(), "money"),
        ];
        let rows: Vec<_> = rows
            .into_iter()
            .filter_map(|(name, figure, unit)| Some((name, figure?, unit)))
            .collect();
        let table = Table::new(&self.title)
            .with("figure", Format::Plain, rows.iter().map(|row| row.0))
            .with("value", Format::Decimals(4), rows.iter().map(|row| row.1.value))
            .with(
                "error",
                Format::Decimals(4),
                rows.iter().map(|row| Some(row.1.error).filter(|&error| error > 0.0)),
            )
            .with("unit", Format::Plain, rows.iter().map(|row| row.2));
        table.with_notes(&*self.loss.assumptions)
    }
}
