//! The option `part`, and `combine`.

use std::marker::PhantomData;

use rhai::Dynamic;

use super::fits::{SEARCH_OPTIONS, search_options};
use crate::error::{Result, bail};
use crate::parts::combination::combine;
use crate::parts::job::{Job, Resampled, Whole};
use crate::parts::part::{Part, Share};
use crate::report::result::Report;
use crate::script::convert::{FromScript, Options, ToScript, expected};
use crate::script::registry::{Call, Registry};
use crate::store::terms_of;
use crate::study::bootstrap::Bootstrap;

impl FromScript for Share {
    fn from_script(value: &Dynamic) -> Result<Self> {
        if !value.is_array() {
            return Err(expected("[k, n], for the kth of n parts", value));
        }
        match Vec::from_script(value)?[..] {
            [index, count] => Self::new(index, count),
            _ => bail!("give two numbers: [k, n], for the kth of n parts"),
        }
    }
}

impl ToScript for Whole {
    fn to_script(self) -> Dynamic {
        match self {
            Self::Losses(losses) => (*losses).to_script(),
            Self::Bootstrap(study) => study.to_script(),
            Self::Test(test) => test.to_script(),
            Self::Backtest(study) => study.to_script(),
        }
    }
}

/// A `T`, as completion and the manual take it to be, or else a part of one.
pub(super) struct OrPart<T>(Dynamic, PhantomData<T>);

impl<T: Report> ToScript for OrPart<T> {
    const TYPE: Option<&'static str> = Some(T::NAME);

    fn to_script(self) -> Dynamic {
        self.0
    }
}

/// Does the job, or the share of it that the option `part` names.
pub(super) fn whole_or_part<T>(job: Job, options: &Options, call: &Call) -> Result<OrPart<T>> {
    let interrupt = &call.host.interrupt;
    let done = match options.get("part")? {
        Some(share) => Part::run(job, share, interrupt)?.to_script(),
        None => job.undivided(interrupt)?.to_script(),
    };
    Ok(OrPart(done, PhantomData))
}

/// The method of both kinds of fit.
pub(super) fn bootstrap(fit: Resampled, call: &Call) -> Result<OrPart<Bootstrap>> {
    let options = call.options(&[&["replications", "part"][..], &SEARCH_OPTIONS].concat())?;
    let mut search = search_options(call, &options)?;
    search.starts.get_or_insert(1);
    let replications = options.get("replications")?.unwrap_or(200);
    whole_or_part(Job::Bootstrap(fit, replications, search), &options, call)
}

pub(super) fn register(registry: &mut Registry) {
    registry.function("combine(parts)", |call| {
        combine(&call.arg::<Vec<Part>>(0)?, terms_of, &call.host.interrupt)
    });
    registry.property("index", |part: &Part| Ok(part.share.index));
    registry.property("count", |part: &Part| Ok(part.share.count));
}
