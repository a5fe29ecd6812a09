//! Every kind of value that a file can hold.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::copula::SavedCopula;
use super::curve::SavedCurve;
use super::data::{SavedPanel, SavedTable};
use super::filtered::SavedFiltered;
use super::fit::SavedFit;
use super::matrix::SavedMatrix;
use super::model::SavedModel;
use super::number::Number;
use super::numerics::{SavedLaw, SavedMinimum};
use super::part::SavedPart;
use super::process::SavedProcess;
use super::results::{
    SavedBootstrapTest, SavedDmTest, SavedFTest, SavedLrTest, SavedPathMean, SavedSimulation,
};
use super::series_fit::SavedSeriesFit;
use super::swaps::{SavedCds, SavedCreditCurve, SavedCreditCurves, SavedSwapCurve};
use crate::error::{Result, bail};
use crate::report::held::Held;

/// Takes the kinds of result that load whole, as `Key(SavedType)`. Any other saves as its table.
macro_rules! content {
    ($($key:ident($saved:ident),)*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum Content {
            $($key(Box<$saved>),)*
            /// A result with warnings that it cannot compute anew.
            Warned { warnings: Vec<String>, result: Box<Content> },
            /// A script's own result. Its parts are a map.
            Bundle {
                title: String,
                parts: Box<Content>,
                show: Vec<String>,
                plot: Option<String>,
                warnings: Vec<String>,
            },
            Missing,
            Bool(bool),
            Integer(i64),
            Number(Number),
            Text(String),
            /// An array of which no element is anything else.
            Numbers(Vec<Number>),
            Array(Vec<Content>),
            Map(BTreeMap<String, Content>),
        }

        impl Content {
            fn whole(held: &Held) -> Option<Self> {
                None$(.or_else(|| Some(Self::$key(Box::new($saved::new(held.get()?))))))*
            }

            /// Whether results of this kind load whole.
            #[cfg(feature = "python")]
            pub fn holds_whole(kind: &str) -> bool {
                fn kind_of<T: crate::report::result::Report, S>(_: fn(&T) -> S) -> &'static str {
                    T::NAME
                }
                [$(kind_of($saved::new)),*].contains(&kind)
            }

            pub fn restore(self) -> Result<Held> {
                match self {
                    $(Self::$key(saved) => saved.restore().map(Held::new),)*
                    Self::Warned { warnings, result } => {
                        Ok(result.restore()?.carrying(warnings))
                    }
                    _ => bail!("only a result can have warnings"),
                }
            }
        }
    };
}

content! {
    Panel(SavedPanel),
    Table(SavedTable),
    Matrix(SavedMatrix),
    Minimum(SavedMinimum),
    Law(SavedLaw),
    Model(SavedModel),
    Filtered(SavedFiltered),
    Fit(SavedFit),
    Curve(SavedCurve),
    SwapCurve(SavedSwapCurve),
    CreditCurve(SavedCreditCurve),
    CreditCurves(SavedCreditCurves),
    Cds(SavedCds),
    Copula(SavedCopula),
    Process(SavedProcess),
    SeriesFit(SavedSeriesFit),
    LrTest(SavedLrTest),
    BootstrapTest(SavedBootstrapTest),
    FTest(SavedFTest),
    DmTest(SavedDmTest),
    MonteCarlo(SavedPathMean),
    Simulation(SavedSimulation),
    Part(SavedPart),
}

impl Content {
    pub fn of_result(held: &Held) -> Result<Self> {
        let (result, warnings) = match Self::whole(held) {
            Some(whole) => (whole, held.carried.to_vec()),
            None => (Self::Table(Box::new(SavedTable::new(&held.bare_table()?))), held.warnings()),
        };
        Ok(if warnings.is_empty() {
            result
        } else {
            Self::Warned { warnings, result: result.into() }
        })
    }
}
