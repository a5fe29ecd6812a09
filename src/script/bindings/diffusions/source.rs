//! The series, processes and fits that the other bindings take.

use rhai::Dynamic;

use crate::data::panel::Panel;
use crate::diffusion::fit::SeriesFit;
use crate::diffusion::process::Process;
use crate::diffusion::sample::Sample;
use crate::error::Result;
use crate::script::convert::{FromScript, Options, ToScript, expected};
use crate::script::registry::{Call, Registry};

/// The first argument, on the time steps that `dt` or its dates give.
pub(super) fn sample(call: &Call, options: &Options) -> Result<Sample> {
    let series = call.arg(0)?;
    let panel = Panel::from_script(&series).map_err(|_| {
        expected("a panel of one column, from read_panel(path) or panel(dates, columns)", &series)
    })?;
    Sample::new(&panel, options.get("dt")?)
}

/// A process, or a fit that stands for its process at the end of its data.
#[derive(Clone)]
pub(super) struct Source {
    pub process: Process,
    pub sample: Option<Sample>,
}

impl From<&Process> for Source {
    fn from(process: &Process) -> Self {
        Self { process: process.clone(), sample: None }
    }
}

impl From<&SeriesFit> for Source {
    fn from(fit: &SeriesFit) -> Self {
        Self { process: fit.process.clone(), sample: Some(fit.sample.clone()) }
    }
}

impl FromScript for Source {
    fn from_script(value: &Dynamic) -> Result<Self> {
        let fit = SeriesFit::from_script(value).map(|fit| Self::from(&fit));
        fit.or_else(|_| Process::from_script(value).map(|process| Self::from(&process)))
            .map_err(|_| expected("a process, or the fit of one series", value))
    }
}

impl Source {
    /// The given level, with a warning if its units look wrong, or else a fit's last one.
    pub fn spot(&self, given: Option<f64>, call: &Call) -> Option<f64> {
        call.warn(given.and_then(|spot| self.process.spot_warning(spot)));
        given.or(self.sample.as_ref().map(Sample::last))
    }

    /// For whatever runs in continuous time.
    pub fn warn_of_same_sign(&self, call: &Call) {
        if self.process.law.jumps().is_some_and(|jumps| jumps.same_sign) {
            call.warn([
                "same-sign jumps exist only between the dates of a sample, so independent signs \
                 are used here; a fit with the default `jumps` estimates that very process"
                    .into(),
            ]);
        }
    }
}

/// Registers one method for processes and for fits.
pub(super) fn on_both<R: ToScript + 'static>(
    registry: &mut Registry,
    signature: &str,
    body: fn(&Source, &Call) -> Result<R>,
) {
    registry.method(signature, move |process: &Process, call| body(&process.into(), call));
    registry.method(signature, move |fit: &SeriesFit, call| body(&fit.into(), call));
}
