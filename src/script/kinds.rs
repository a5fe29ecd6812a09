//! The kinds of value that scripts hold beside Rhai's own.

use std::any::TypeId;
use std::marker::PhantomData;

use rhai::Dynamic;

use super::bundle::Bundle;
use crate::data::table::Cell;
use crate::error::Result;
use crate::instruments::swaps;
use crate::report::equations::set::EquationSet;
use crate::report::estimate_table::table::EstimateTable;
use crate::report::held::Held;
use crate::report::plot::Plot;
use crate::report::result::{Report, Warns};
use crate::{bonds, credit, data, diffusion, estimate, inference, math, model, parts, study};

pub(super) const KINDS: &[Kind] = &[
    Kind::of::<data::panel::Panel>(),
    Kind::of::<data::table::Table>(),
    Kind::of::<data::matrix::NamedMatrix>(),
    Kind::of::<data::reading::Reading>(),
    Kind::of::<data::describe::Components>(),
    Kind::of::<model::expr::Expr>(),
    Kind::of::<model::affine::Model>(),
    Kind::of::<model::simulation::Scenarios>(),
    Kind::of::<estimate::paths::Paths>(),
    Kind::of::<estimate::fit::Fit>(),
    Kind::of::<estimate::compare::LrTest>(),
    Kind::of::<estimate::regression::Regression>(),
    Kind::of::<estimate::regression::FTest>(),
    Kind::of::<inference::derived::Derived>(),
    Kind::of::<inference::wald::WaldTest>(),
    Kind::of::<inference::profile::Profile>(),
    Kind::of::<study::simulation::Simulation>(),
    Kind::of::<study::bootstrap::Bootstrap>(),
    Kind::of::<study::specification::Specification>(),
    Kind::of::<study::forecast::Forecast>(),
    Kind::of::<study::lift_off::LiftOff>(),
    Kind::of::<study::accuracy::Backtest>(),
    Kind::of::<study::accuracy::DmTest>(),
    Kind::of::<diffusion::process::Process>(),
    Kind::of::<diffusion::fit::SeriesFit>(),
    Kind::of::<diffusion::bootstrap::BootstrapTest>(),
    Kind::of::<diffusion::unit_root::DickeyFuller>(),
    Kind::of::<diffusion::kernel::KernelEstimate>(),
    Kind::of::<diffusion::paths::SeriesPaths>(),
    Kind::of::<diffusion::paths::PathMean>(),
    Kind::of::<bonds::quotes::Bonds>(),
    Kind::of::<bonds::curve::Curve>(),
    Kind::of::<bonds::history::History>(),
    Kind::of::<bonds::residual_regression::ResidualRegression>(),
    Kind::of::<swaps::swap_curve::SwapCurve>(),
    Kind::of::<swaps::credit_curve::CreditCurve>(),
    Kind::of::<swaps::credit_curves::CreditCurves>(),
    Kind::of::<swaps::contract::Cds>(),
    Kind::of::<credit::copula::model::Copula>(),
    Kind::of::<credit::portfolio::Portfolio>(),
    Kind::of::<credit::losses::Losses>(),
    Kind::of::<credit::distribution::Distribution>(),
    Kind::of::<credit::tranche::Price>(),
    Kind::of::<credit::calibration::Calibration>(),
    Kind::of::<credit::sensitivities::Sensitivities>(),
    Kind::of::<estimate::minimum::Minimum>(),
    Kind::of::<math::law::Law>(),
    Kind::of::<parts::part::Part>(),
    Kind::of::<EstimateTable>(),
    Kind::of::<EquationSet>(),
    Kind::of::<Bundle>(),
    Kind::of::<Plot>(),
];

/// Rhai finds a method by the Rust type of its owner, so each kind needs a type of its own.
#[derive(Clone)]
struct Typed<T>(Held, PhantomData<T>);

/// What is known of a [`Report`] without a value.
pub(super) struct Kind {
    pub name: &'static str,
    /// Of the type that Rhai sees.
    pub id: TypeId,
    pub rust_name: fn() -> &'static str,
    pub warns: Warns,
    pub has_table: bool,
    pub has_plot: bool,
    pub plot: fn(&Held) -> Option<Result<Plot>>,
    pub figures: fn() -> Vec<&'static str>,
    pub figure: fn(&Held, usize) -> Option<Cell>,
    wrap: fn(Held) -> Dynamic,
    unwrap: fn(&Dynamic) -> Option<Held>,
}

impl Kind {
    pub const fn of<T: Report>() -> Self {
        Self {
            name: T::NAME,
            id: TypeId::of::<Typed<T>>(),
            rust_name: std::any::type_name::<Typed<T>>,
            warns: T::WARNS,
            has_table: T::TABLE.is_some(),
            has_plot: T::PLOT.is_some(),
            plot: |held| Some(T::PLOT?(held.get()?)),
            figure: |held, k| Some(T::FIGURES[k].1(held.get()?)),
            figures: || T::FIGURES.iter().map(|&(name, _)| name).collect(),
            wrap: |held| Dynamic::from(Typed::<T>(held, PhantomData)),
            unwrap: |value| Some(value.read_lock::<Typed<T>>()?.0.clone()),
        }
    }
}

pub(super) fn kind_of(value: &Dynamic) -> Option<&'static Kind> {
    let id = (value.is_variant() || value.is_shared()).then(|| value.type_id())?;
    KINDS.iter().find(|kind| kind.id == id)
}

pub(super) fn held(value: &Dynamic) -> Option<Held> {
    (kind_of(value)?.unwrap)(value)
}

/// `Dynamic::is` does not see through the wrapping.
pub(super) fn holds<T: Report>(value: &Dynamic) -> bool {
    value.is::<Typed<T>>()
}

pub(super) fn wrap(held: Held) -> Dynamic {
    let kind = KINDS.iter().find(|kind| kind.name == held.name);
    (kind.expect("every `Report` is listed in `KINDS`").wrap)(held)
}
