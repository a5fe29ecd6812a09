//! A value that the other language holds but does not convert: a result, a closure or a range.

use rhai::Dynamic;

use crate::error::{Result, error};
use crate::report::held::Held;
use crate::script::inspector::Known;
use crate::script::kinds::{held, wrap};

pub(crate) struct Object(pub(super) Dynamic);

impl Object {
    /// For a result whose warnings were announced when it was first made.
    pub fn kept(mut result: Held) -> Self {
        result.is_new = false;
        Self(wrap(result))
    }

    pub(super) fn of_result(value: &Dynamic) -> Option<Self> {
        held(value).map(Self::kept)
    }

    pub fn duplicate(&self) -> Self {
        Self(self.0.clone())
    }

    /// As the manual names it.
    pub fn kind(&self) -> String {
        let is_range =
            held(&self.0).is_none() && self.0.type_name().to_lowercase().contains("range");
        if is_range { "range".to_owned() } else { Known::of(&self.0).kind.unwrap_or_default() }
    }

    pub fn result(&self) -> Result<Held> {
        held(&self.0).ok_or_else(|| error!("a {} is not a result", self.kind()))
    }
}
