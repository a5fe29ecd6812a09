//! A function, method or property, as a user would write it.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Signature {
    /// The type before the dot, if any.
    pub owner: Option<String>,
    pub name: String,
    /// With `?` after the optional ones. `None` for a property.
    pub parameters: Option<Vec<String>>,
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

impl Signature {
    /// Reads `owner.name(first, second?)`, where the owner and the brackets may be left out.
    pub fn parse(text: &str) -> Self {
        let (head, list) = text.split_once('(').map_or((text, None), |(a, b)| (a, Some(b)));
        let (owner, name) = head.split_once('.').map_or((None, head), |(a, b)| (Some(a), b));
        let names = |list: &str| {
            let names = list.split(')').next().unwrap_or_default().split(',').map(str::trim);
            names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
        };
        Self {
            owner: owner.map(str::to_owned),
            name: name.trim().to_owned(),
            parameters: list.map(names),
        }
    }

    pub(super) fn of_script(function: &rhai::ScriptFnMetadata) -> Self {
        let parameters = function.params.iter().map(|&name| name.to_owned()).collect();
        Self { owner: None, name: function.name.to_owned(), parameters: Some(parameters) }
    }

    /// Whether both name one function or property, whatever their parameters.
    pub fn names_the_same(&self, other: &Self) -> bool {
        (&self.owner, &self.name, self.is_property())
            == (&other.owner, &other.name, other.is_property())
    }

    pub fn belongs_to(&self, owner: &str) -> bool {
        self.owner.as_deref() == Some(owner)
    }

    pub fn is_property(&self) -> bool {
        self.parameters.is_none()
    }

    /// Whether its last parameter is a map whose keys the manual lists.
    pub fn takes_options(&self) -> bool {
        let last = self.parameters.as_deref().and_then(<[String]>::last);
        last.is_some_and(|name| ["options", "options?", "terms"].contains(&name.as_str()))
    }

    /// How many arguments it takes after its owner.
    pub fn arity(&self) -> std::ops::RangeInclusive<usize> {
        let names = self.parameters.as_deref().unwrap_or_default();
        names.iter().filter(|name| !name.ends_with('?')).count()..=names.len()
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.owner.iter().try_for_each(|owner| write!(f, "{owner}."))?;
        f.write_str(&self.name)?;
        self.parameters.iter().try_for_each(|names| write!(f, "({})", names.join(", ")))
    }
}
