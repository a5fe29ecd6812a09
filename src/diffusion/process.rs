//! The law of one series, and the values of its parameters.

use std::collections::BTreeMap;

use super::sample::Sample;
use crate::data::panel::Unit;
use crate::error::{Result, bail, ensure, error};
use crate::model::expr::{Expr, Node};
use crate::model::parameter::Parameter;
use crate::words;

const MAX_PARAMETERS: usize = 100;

/// Each jump is up or down with probability 1/2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Jumps {
    /// All the jumps of one period go the same way, as in the likelihood that Prigent, Renault and
    /// Scaillet print.
    pub same_sign: bool,
    /// Up and down jumps differ in size.
    pub asymmetric: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    /// Any drift and volatility, in Euler steps.
    Euler { drift: Expr, vol: Expr },
    /// Ornstein-Uhlenbeck, with its exact transition.
    Ou,
    /// The same for the log of the series, with or without jumps.
    LogOu(Option<Jumps>),
}

/// Where the parameters of the Ornstein-Uhlenbeck laws stand; the jump sizes come last.
pub(super) const KAPPA: usize = 0;
pub(super) const THETA: usize = 1;
pub(super) const SIGMA: usize = 2;
pub(super) const INTENSITY: usize = 3;
pub(super) const JUMP: usize = 4;

/// A parameter of a process.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub parameter: Parameter,
    /// `None` until it is given or estimated.
    pub value: Option<f64>,
    pub fixed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Process {
    pub name: String,
    pub law: Law,
    pub settings: Vec<Setting>,
    /// How levels print.
    pub unit: Unit,
    /// The default step of a simulation: that of the data for a fitted process.
    pub period: f64,
    /// False after a fit whose `dt` is in another unit, such as days.
    pub is_in_years: bool,
    /// Of parameters and the level, for documents.
    pub symbols: BTreeMap<String, String>,
}

impl Law {
    pub fn jumps(&self) -> Option<Jumps> {
        if let Self::LogOu(jumps) = self { *jumps } else { None }
    }

    pub fn in_logs(&self) -> bool {
        matches!(self, Self::LogOu(_))
    }

    /// The factors that the expressions use, without repeats.
    pub fn factors(&self) -> Vec<&str> {
        let mut names = Vec::new();
        if let Self::Euler { drift, vol } = self {
            for expr in [drift, vol] {
                expr.leaves(&mut |leaf| match leaf {
                    Node::Factor(name) if !names.contains(&name.as_str()) => names.push(name),
                    _ => {}
                });
            }
        }
        names
    }

    fn name(&self) -> String {
        match (self, self.jumps()) {
            (Self::Euler { .. }, _) => "Diffusion".into(),
            (Self::Ou, _) => "Ornstein-Uhlenbeck".into(),
            (_, None) => "Log Ornstein-Uhlenbeck".into(),
            (_, Some(Jumps { same_sign, asymmetric })) => format!(
                "Log Ornstein-Uhlenbeck with {}{}jumps",
                if asymmetric { "asymmetric " } else { "" },
                if same_sign { "same-sign " } else { "" }
            ),
        }
    }

    fn parameters(&self) -> Result<Vec<Parameter>> {
        let Self::Euler { drift, vol } = self else {
            let of_jumps: &[&str] = match self.jumps() {
                None => &[],
                Some(Jumps { asymmetric: false, .. }) => &["intensity", "jump"],
                Some(_) => &["intensity", "jump_up", "jump_down"],
            };
            let names = ["kappa", "theta", "sigma"].iter().chain(of_jumps).enumerate();
            // An estimate of kappa is negative where a sample drifts away.
            let lower = |k: usize| if k < SIGMA { f64::NEG_INFINITY } else { 0.0 };
            return Ok(names
                .map(|(k, &name)| Parameter::automatic(name.into(), 0.0, lower(k)))
                .collect());
        };
        let factors = self.factors();
        ensure!(
            factors.len() <= 1,
            "a diffusion has one factor, its level, but this one uses {}",
            words::list(&factors)
        );
        let mut distinct: Vec<Parameter> = Vec::new();
        for parameter in [drift, vol].into_iter().flat_map(Expr::parameters) {
            let name = &parameter.name;
            ensure!(
                !factors.contains(&name.as_str()),
                "`{name}` names both a parameter and the level"
            );
            match distinct.iter().find(|known| known.name == *name) {
                Some(known) => ensure!(
                    known == parameter,
                    "the parameter `{name}` is declared twice, with different starts or bounds"
                ),
                None => distinct.push(parameter.clone()),
            }
        }
        ensure!(
            distinct.len() <= MAX_PARAMETERS,
            "a diffusion may have {MAX_PARAMETERS} parameters at most"
        );
        Ok(distinct)
    }
}

impl Process {
    pub fn new(law: Law) -> Result<Self> {
        let settings = law.parameters()?.into_iter().map(|parameter| Setting {
            value: (!parameter.automatic).then_some(parameter.start),
            parameter,
            fixed: false,
        });
        let settings = settings.collect();
        Ok(Self {
            name: law.name(),
            law,
            settings,
            unit: Unit::Percent,
            period: 1.0 / 250.0,
            is_in_years: true,
            symbols: BTreeMap::new(),
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.settings.iter().map(|setting| setting.parameter.name.as_str())
    }

    pub fn position(&self, name: &str) -> Result<usize> {
        let found = self.names().position(|known| known == name);
        found.ok_or_else(|| words::unknown("parameter", name, self.names()))
    }

    /// Of every parameter, in order; fails if one has none.
    pub fn values(&self) -> Result<Vec<f64>> {
        self.settings.iter().map(|setting| setting.value).collect::<Option<_>>().ok_or_else(|| {
            let unset = self.settings.iter().filter(|setting| setting.value.is_none());
            error!(
                "the process has no value for {}; give one with .at(#{{ ... }}), or .fit(series)",
                words::list(unset.map(|setting| &setting.parameter.name))
            )
        })
    }

    pub(super) fn with_values(&self, values: &[f64]) -> Self {
        let mut process = self.clone();
        process.settings.iter_mut().zip(values).for_each(|(setting, &x)| setting.value = Some(x));
        process
    }

    /// Sets values, which are also where a fit starts.
    pub fn at(&self, values: &[(String, f64)]) -> Result<Self> {
        let mut process = self.clone();
        for (name, value) in values {
            let setting = &mut process.settings[self.position(name)?];
            setting.parameter.check(*value)?;
            setting.value = Some(*value);
        }
        Ok(process)
    }

    /// Holds parameters at their present values, or lets a fit move them again.
    pub fn holding(&self, names: &[String], fixed: bool) -> Result<Self> {
        let mut process = self.clone();
        for name in names {
            let setting = &mut process.settings[self.position(name)?];
            if fixed && setting.value.is_none() {
                bail!("`{name}` has no value to be held at; write .fix(#{{ {name}: value }})");
            }
            setting.fixed = fixed;
        }
        Ok(process)
    }

    /// The positions of the parameters that a fit moves.
    pub(super) fn free(&self) -> Vec<usize> {
        (0..self.settings.len()).filter(|&k| !self.settings[k].fixed).collect()
    }

    /// The quantity whose changes the law describes.
    pub fn modelled(&self, sample: &Sample) -> Result<Sample> {
        if self.law.in_logs() { sample.logarithm() } else { Ok(sample.clone()) }
    }

    /// A level as that quantity.
    pub(super) fn state(&self, spot: f64) -> Result<f64> {
        if !self.law.in_logs() {
            return Ok(spot);
        }
        ensure!(spot > 0.0, "`spot` must be positive in a model of the log, not {spot}");
        Ok(spot.ln())
    }

    pub(super) fn level(&self, state: f64) -> f64 {
        if self.law.in_logs() { state.exp() } else { state }
    }
}
