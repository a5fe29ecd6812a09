//! How a file was read: what was decided and why, and what was left out.

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Reading {
    /// The file's path.
    pub source: String,
    pub choices: Vec<Choice>,
    pub columns: Vec<ColumnReading>,
    pub left_out: Vec<LeftOut>,
    /// About choices in doubt, and about what was left out but may be data.
    pub warnings: Vec<String>,
}

/// One decision about the whole file.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Choice {
    /// The option that overrules it, where there is one.
    pub setting: String,
    pub value: String,
    pub reason: String,
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct ColumnReading {
    /// As scripts know it.
    pub name: String,
    /// As the file has it.
    pub heading: String,
    /// Empty for a column without units, such as one of text.
    pub units: String,
    /// Where the name and the units come from.
    pub reason: String,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct LeftOut {
    pub place: String,
    /// How it begins.
    pub content: String,
    pub reason: String,
}

/// The reason for whatever the user has chosen.
pub(crate) const GIVEN: &str = "given as an option";

impl Reading {
    pub fn new(source: impl ToString) -> Self {
        Self { source: source.to_string(), ..Self::default() }
    }

    /// Replaces an earlier choice of the same setting.
    pub fn choose(&mut self, setting: &str, value: impl ToString, reason: &str) {
        self.choices.retain(|choice| choice.setting != setting);
        let (setting, value, reason) = (setting.into(), value.to_string(), reason.into());
        self.choices.push(Choice { setting, value, reason });
    }

    /// Says what units a column that is already listed was read in.
    pub fn set_units(&mut self, name: &str, units: &str, reason: &str) {
        for column in self.columns.iter_mut().filter(|column| column.name == name) {
            column.units = units.to_owned();
            column.reason = format!("{}; {reason}", column.reason);
        }
    }

    pub fn leave_out(&mut self, place: impl ToString, content: &str, reason: &str) {
        let (place, content, reason) = (place.to_string(), beginning(content), reason.into());
        self.left_out.push(LeftOut { place, content, reason });
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}

/// The start of a cell's text, on one line.
pub(crate) fn beginning(text: &str) -> String {
    const LONGEST: usize = 40;
    let text = text.split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
