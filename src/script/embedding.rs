//! Functions that an embedding program adds to the language.

use rhai::Dynamic;

use super::convert::FromScript;
use super::registry::{Call, Registry};
use super::signature::{Signature, is_name};
use super::value::{Value, for_script, plain};
use crate::error::{Error, Result, ensure};

/// The arguments of a call to a function given to [`register`](crate::Interpreter::register).
///
/// Each reader takes a position, from 0. It fails, with the parameter's name, if the argument is of
/// another kind or was left out.
pub struct Arguments<'a>(&'a Call<'a>);

impl Arguments<'_> {
    /// How many the script gave.
    pub fn count(&self) -> usize {
        self.0.count()
    }

    /// A finite number, whole or not.
    pub fn number(&self, position: usize) -> Result<f64, Error> {
        self.read(position)
    }

    /// An array of finite numbers.
    pub fn numbers(&self, position: usize) -> Result<Vec<f64>, Error> {
        self.read(position)
    }

    /// Text.
    pub fn text(&self, position: usize) -> Result<String, Error> {
        self.read(position)
    }

    /// Anything but a function.
    pub fn value(&self, position: usize) -> Result<Value, Error> {
        plain(&self.read::<Dynamic>(position)?, self.0.host, 0)
    }

    fn read<T: FromScript>(&self, position: usize) -> Result<T> {
        ensure!(position < self.count(), "argument {} was not given", position.saturating_add(1));
        self.0.arg(position)
    }
}

pub(super) fn register(
    registry: &mut Registry,
    signature: &str,
    body: impl Fn(&Arguments) -> Result<Value> + Send + Sync + 'static,
) -> Result<()> {
    let parsed = Signature::parse(signature);
    let names = parsed.parameters.as_deref().unwrap_or_default();
    ensure!(
        signature.trim_end().ends_with(')')
            && parsed.owner.is_none()
            && is_name(&parsed.name)
            && names.iter().all(|name| is_name(name.strip_suffix('?').unwrap_or(name)))
            && names.is_sorted_by_key(|name| name.ends_with('?')),
        "`{signature}` is not a signature such as name(first, second?)"
    );
    registry.function(signature, move |call| for_script(body(&Arguments(call))?));
    Ok(())
}
