//! The one error type of the crate.

use std::fmt;

/// Why an operation failed, in words meant for the person who asked for it.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Other,
    Interrupted,
    /// An argument of the wrong kind, which the function's signature helps to put right.
    Misuse,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl Error {
    /// For a function given to [`Interpreter::register`](crate::Interpreter::register) to fail with.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), kind: Kind::Other }
    }

    pub(crate) fn misuse(message: impl Into<String>) -> Self {
        Self { message: message.into(), kind: Kind::Misuse }
    }

    pub(crate) fn interrupted() -> Self {
        Self { message: "interrupted".into(), kind: Kind::Interrupted }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.kind == Kind::Interrupted
    }

    pub(crate) fn is_misuse(&self) -> bool {
        self.kind == Kind::Misuse
    }

    /// Adds a line below the cause.
    pub(crate) fn with_note(self, note: impl fmt::Display) -> Self {
        Self { message: format!("{}\n{note}", self.message), ..self }
    }

    /// Puts the place in front of the cause.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

/// Builds an [`Error`] from a format string.
macro_rules! error {
    ($($text:tt)*) => { $crate::error::Error::new(format!($($text)*)) };
}

/// Returns early with an [`Error`] built from a format string.
macro_rules! bail {
    ($($text:tt)*) => { return Err($crate::error::error!($($text)*).into()) };
}

/// Returns early with an [`Error`] unless the condition holds. A NaN fails every comparison, so
/// state what must be true.
macro_rules! ensure {
    ($condition:expr, $($text:tt)*) => {
        match $condition {
            true => {}
            false => $crate::error::bail!($($text)*),
        }
    };
}

pub(crate) use {bail, ensure, error};
