//! What looks wrong in a file of quotes, gathered into one warning of each kind.

use std::collections::BTreeMap;

use crate::words::count;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Doubt {
    NoPrice,
    Matured,
    Frequency,
    Accrued,
    Crossed,
    Inconsistent,
    LastDate,
    NoPrincipal,
    Yield,
}

/// The number of rows with each doubt, and the first of them.
#[derive(Default)]
pub(super) struct Doubts(BTreeMap<Doubt, (usize, String)>);

impl Doubts {
    pub fn add(&mut self, doubt: Doubt, example: impl FnOnce() -> String) {
        self.0.entry(doubt).or_insert_with(|| (0, example())).0 += 1;
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(doubt, (rows, first))| {
            let (what, advice) = match doubt {
                Doubt::NoPrice => ("left out for lack of a price", ""),
                Doubt::Matured => ("left out as matured", ""),
                Doubt::Frequency => {
                    ("taken to pay once a year", "; set `frequency` to confirm or change that")
                }
                Doubt::Accrued => (
                    "whose accrued interest is not that of the terms",
                    "; the file's is used, but check `frequency`, `settlement_lag` and odd coupons",
                ),
                Doubt::Crossed => ("with the bid above the ask", ""),
                Doubt::Inconsistent => {
                    ("whose dirty price is not clean plus accrued", "; the dirty price is used")
                }
                Doubt::LastDate => ("whose last payment is not at maturity", ""),
                Doubt::NoPrincipal => {
                    ("with a small last payment", "; cash flows must include the principal")
                }
                Doubt::Yield => ("with an extreme yield", "; check the price"),
            };
            let first = if *rows > 1 { format!("first on {first}") } else { first.clone() };
            format!("{} {what} ({first}){advice}", count(*rows, "quote"))
        })
    }
}

/// Two classes that may be one, typed in two ways.
pub(super) fn alike(classes: &[&str]) -> Option<String> {
    let mut seen = BTreeMap::new();
    classes.iter().find_map(|class| {
        let other = seen.insert(class.to_lowercase().replace([' ', '.'], ""), class)?;
        Some(format!("`{other}` and `{class}` are different classes; .regroup can make them one"))
    })
}
