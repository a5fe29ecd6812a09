//! Restricted matrices of parameters, from a preset or a pattern such as `"* 0; * *"`.

use super::affine::MAX_FACTORS;
use super::expr::Expr;
use super::parameter::{Parameter, check_name};
use crate::error::{Result, bail, ensure};
use crate::words::{self, count};

type IsFree = fn(usize, usize) -> bool;

const PRESETS: [(&str, IsFree); 4] = [
    ("full", |_, _| true),
    ("diagonal", |i, j| i == j),
    ("upper", |i, j| i <= j),
    ("lower", |i, j| i >= j),
];

/// Where a free speed of mean reversion starts: a half-life of about 17 months.
const DIAGONAL_START: f64 = 0.5;

/// Each `*` becomes a parameter named by `prefix`, row and column; a number is held as it is.
/// `presets` names further patterns.
pub(crate) fn parameter_matrix(
    prefix: &str,
    size: usize,
    text: &str,
    presets: &[(String, String)],
) -> Result<Vec<Vec<Expr>>> {
    check_name("parameter", prefix)?;
    ensure!((1..=MAX_FACTORS).contains(&size), "a matrix has 1 to {MAX_FACTORS} rows, not {size}");
    let free = |i: usize, j: usize| -> Expr {
        let separator = if size > 9 { "_" } else { "" };
        let name = format!("{prefix}{}{separator}{}", i + 1, j + 1);
        let start = if i == j { DIAGONAL_START } else { 0.0 };
        Parameter::automatic(name, start, f64::NEG_INFINITY).into()
    };

    let text = presets
        .iter()
        .find(|(name, _)| name == text.trim())
        .map_or(text, |(_, pattern)| pattern)
        .trim();
    if text.starts_with(char::is_alphabetic) && !text.contains([';', '*']) {
        let known = PRESETS
            .iter()
            .map(|(name, _)| *name)
            .chain(presets.iter().map(|(name, _)| name.as_str()));
        let found = PRESETS.iter().find(|(name, _)| *name == text);
        let (_, is_free) =
            found.ok_or_else(|| words::unknown(&format!("`{prefix}` preset"), text, known))?;
        let entry = |i, j| if is_free(i, j) { free(i, j) } else { 0.0.into() };
        return Ok((0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect());
    }

    let rows: Vec<Vec<&str>> = text
        .split([';', '\n'])
        .map(|row| row.split([' ', '\t', '\r', ',']).filter(|cell| !cell.is_empty()).collect())
        .filter(|row: &Vec<&str>| !row.is_empty())
        .collect();
    check_shape(prefix, size, &rows)?;
    let entry = |i: usize, j: usize| match (rows[i][j], rows[i][j].parse::<f64>()) {
        ("*", _) => Ok(free(i, j)),
        (_, Ok(value)) if value.is_finite() => Ok(value.into()),
        (cell, _) => bail!(
            "`{prefix}` has `{cell}` in row {}, column {}; write * for a free entry, or a number",
            i + 1,
            j + 1
        ),
    };
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

pub(crate) fn check_shape<T>(name: &str, size: usize, rows: &[Vec<T>]) -> Result<()> {
    let wanted = format!("`{name}` must be {size} by {size}");
    ensure!(
        rows.len() == size,
        "{wanted}, but it has {}; a pattern separates rows by `;` and entries by spaces",
        count(rows.len(), "row")
    );
    if let Some((i, row)) = rows.iter().enumerate().find(|(_, row)| row.len() != size) {
        bail!("{wanted}, but its row {} has {}", i + 1, count(row.len(), "element"));
    }
    Ok(())
}
