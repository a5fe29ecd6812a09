//! The symbol of each parameter and factor: the one that was given, or the one that its name spells.

use std::collections::BTreeMap;

use super::math::{Accent, Atom, Math, Script};
use super::parse::{parse, symbol};
use crate::diffusion::process::Process;
use crate::error::Result;
use crate::model::affine::Model;
use crate::words;

/// By name, as users wrote them.
pub(crate) type Given = BTreeMap<String, String>;

/// The first words of names that stand for no letter.
const STEMS: [(&str, &str); 3] = [("kp", "κ^P"), ("kq", "κ^Q"), ("noise", "σ^ε")];

/// Fails unless each is a symbol.
pub(crate) fn checked(given: impl IntoIterator<Item = (String, String)>) -> Result<Given> {
    let check = |(name, text): (String, String)| match parse(&text) {
        Ok(_) => Ok((name, text)),
        Err(error) => Err(error.at(format!("the symbol of `{name}`"))),
    };
    given.into_iter().map(check).collect()
}

/// Two names never spell the same symbol: they would stay as they are.
pub(crate) fn symbols_of(names: &[&str], given: &Given) -> BTreeMap<String, Math> {
    let all: BTreeMap<&str, Math> = names.iter().map(|&name| (name, of(name, given))).collect();
    let distinct = |(&name, math): (&&str, &Math)| {
        let is_shared = all.iter().any(|(&other, theirs)| other != name && theirs == math);
        let gives_way = is_shared && !given.contains_key(name);
        (name.to_owned(), if gives_way { Math::word(name) } else { math.clone() })
    };
    all.iter().map(distinct).collect()
}

fn of(name: &str, given: &Given) -> Math {
    let own = given.get(name).map(|text| symbol(text));
    own.or_else(|| spelt(name, given)).unwrap_or_else(|| Math::word(name))
}

/// `theta_level` is θ with the symbol of `level` beneath, and `sigma21` is σ with 21.
fn spelt(name: &str, given: &Given) -> Option<Math> {
    if let Some(factor) = name.strip_prefix("initial_") {
        return Some(of(factor, given).with(Script::Below, Math::word("0")));
    }
    let (stem, rest) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    let known = STEMS.iter().find(|(known, _)| *known == stem);
    let mut math = known.map_or_else(|| Math::letter_or_word(stem), |(_, text)| symbol(text));
    let is_apart = rest.chars().next().is_none_or(|c| c == '_' || c.is_ascii_digit());
    if !is_apart || !matches!(math.0.first(), Some(Atom::Letter(_))) {
        return None;
    }
    let parts: Vec<&str> = rest.split('_').filter(|part| !part.is_empty()).collect();
    let mut parts = &parts[..];
    while let [part, ..] = *parts {
        let longest = (1..=parts.len().min(4))
            .rev()
            .find_map(|length| Some((length, given.get(&parts[..length].join("_"))?)));
        math = match (longest, Accent::named(part)) {
            (Some((_, text)), _) => math.with(Script::Below, symbol(text)),
            (None, Some(accent)) => {
                math.0[0] = Atom::Accented(accent, math.0[0].clone().into());
                math
            }
            _ if part == "star" => math.with(Script::Above, Atom::Sign('∗').into()),
            // A rating is no variable.
            _ if part.chars().all(|c| c.is_ascii_uppercase()) => {
                math.with(Script::Below, Math::word(part))
            }
            _ => math.with(Script::Below, Math::letter_or_word(part)),
        };
        parts = &parts[longest.map_or(1, |(length, _)| length)..];
    }
    Some(math)
}

impl Model {
    /// For parameters and factors.
    pub fn with_symbols(&self, symbols: Vec<(String, String)>) -> Result<Self> {
        let mut model = self.clone();
        for (name, text) in checked(symbols)? {
            let unknown = |_| {
                let parameters = self.parameters().into_iter().map(|parameter| parameter.name);
                words::unknown("parameter or factor", &name, parameters.chain(self.factor_labels()))
            };
            let name = match self.factor_names().contains(&name.as_str()) {
                true => name.clone(),
                false => self.parameter(&name).map_err(unknown)?.name,
            };
            model.symbols.insert(name, text);
        }
        Ok(model)
    }
}

impl Process {
    /// For parameters and the level.
    pub fn with_symbols(&self, symbols: Vec<(String, String)>) -> Result<Self> {
        let known: Vec<&str> = self.names().chain([self.level_name()]).collect();
        if let Some((name, _)) = symbols.iter().find(|(name, _)| !known.contains(&name.as_str())) {
            return Err(words::unknown("parameter or factor", name, known));
        }
        let mut process = self.clone();
        process.symbols.extend(checked(symbols)?);
        Ok(process)
    }

    pub fn level_name(&self) -> &str {
        self.law.factors().first().copied().unwrap_or("s")
    }

    /// Those that were given, and the usual ones for jumps.
    pub fn all_symbols(&self) -> Given {
        let usual = [("intensity", "λ"), ("jump", "a"), ("jump_up", "a^+"), ("jump_down", "a^-")];
        let usual = self.law.jumps().into_iter().flat_map(|_| usual);
        usual.map(|(name, text)| (name.into(), text.into())).chain(self.symbols.clone()).collect()
    }
}
