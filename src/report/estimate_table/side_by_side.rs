//! Several fits in one table, a column for each.

use super::likelihoods::Likelihoods;
use super::restrictions::Places;
use super::shown::Shown;
use super::source::Source;
use super::table::{EstimateTable, Look};
use crate::error::{Result, ensure};
use crate::estimate::fit::Fit;
use crate::report::document::exhibit::Entry;
use crate::report::held::Held;
use crate::report::notation::symbols::{Given, symbols_of};
use crate::words::{self, count};

const MOST_FITS: usize = 100;

/// A model's name that is any longer gives way to a number.
const LONGEST_HEADING: usize = 20;

pub(crate) struct Choices {
    pub title: Option<String>,
    /// Follows the other notes.
    pub note: Option<String>,
    pub names: Option<Vec<String>>,
    /// The parameters to show, in order, and those to leave out. A final `*` stands for any ending.
    pub params: Option<Vec<String>>,
    pub without: Vec<String>,
    pub symbols: Given,
    pub look: Look,
}

pub(crate) fn side_by_side(fits: &[Held], choices: Choices) -> Result<EstimateTable> {
    ensure!((1..=MOST_FITS).contains(&fits.len()), "give from 1 to {MOST_FITS} fits");
    let source = |(k, held)| Source::of(held).map_err(|error| error.at(format!("element {k}")));
    let sources: Vec<Source> = fits.iter().enumerate().map(source).collect::<Result<_>>()?;
    let (names, key) = headings(&sources, choices.names.as_deref())?;

    let all =
        merged(sources.iter().map(|own| own.estimates.iter().map(|e| e.0.as_str()).collect()));
    let shown = choices.select(&all)?;
    let labels = labels(&all, &shown, &sources, &choices.symbols)?;
    let model = |held: &Held| held.get::<Fit>().map(|fit| Places::of(fit.model()));
    let places: Vec<Places> = fits.iter().map(|held| model(held).unwrap_or_default()).collect();
    let cell = |name: &str, k: usize| {
        let own = sources[k].estimates.iter().find(|(own, _)| own == name).map(|&(_, shown)| shown);
        let restricted = || places.iter().find_map(|other| places[k].restriction(name, other));
        own.or_else(|| restricted().map(Shown::Restricted)).unwrap_or(Shown::Absent)
    };
    let rows = shown.iter().map(|name| (0..fits.len()).map(|k| cell(name, k)).collect());

    let likelihoods = Likelihoods::of(fits);
    let span =
        sources[0].span.as_ref().filter(|_| sources.iter().all(|s| s.span == sources[0].span));
    let by_column = |texts: &dyn Fn(&Source) -> Vec<String>| {
        attributed(&names, sources.iter().map(texts), true)
    };
    let errors = |source: &Source| match &source.errors {
        Some(kind) => vec![format!("{}{} in parentheses.", kind[..1].to_uppercase(), &kind[1..])],
        None => vec!["No standard errors.".to_owned()],
    };
    let hidden = all.len() - shown.len();
    let mut remarks = Vec::from_iter(span.map(|span| format!("Sample: {span}.")));
    remarks.extend(by_column(&|source| source.notes.clone()));
    remarks.extend((hidden > 0).then(|| format!("Not shown: {}.", count(hidden, "parameter"))));
    Ok(EstimateTable {
        title: choices.title.unwrap_or_else(|| "Estimates".into()),
        corner: Entry::Empty,
        headings: names.iter().cloned().map(Entry::Text).collect(),
        rows: labels.into_iter().zip(rows).collect(),
        measures: measures(&sources, likelihoods.measures, span.is_none()),
        errors: by_column(&errors).join(" "),
        notes: [
            key,
            remarks.join(" "),
            likelihoods.notes.join(" "),
            choices.note.unwrap_or_default(),
        ]
        .into_iter()
        .filter(|note| !note.is_empty())
        .collect(),
        warnings: attributed(&names, fits.iter().map(Held::warnings), false),
        look: choices.look,
        is_matrix: false,
    })
}

/// With a note that says what any numbers stand for.
fn headings(sources: &[Source], given: Option<&[String]>) -> Result<(Vec<String>, String)> {
    let repeated = |names: &[String]| (1..names.len()).find(|&k| names[..k].contains(&names[k]));
    if let Some(names) = given {
        let (found, wanted) = (count(names.len(), "name"), count(sources.len(), "fit"));
        ensure!(names.len() == sources.len(), "`names` has {found} for {wanted}");
        ensure!(
            repeated(names).is_none() && names.iter().all(|name| !name.trim().is_empty()),
            "`names` must give each fit a name of its own"
        );
        return Ok((names.to_vec(), String::new()));
    }
    let own: Vec<String> = sources.iter().map(|source| source.name.clone()).collect();
    let is_short = |name: &String| (1..=LONGEST_HEADING).contains(&name.chars().count());
    if repeated(&own).is_none() && own.iter().all(is_short) {
        return Ok((own, String::new()));
    }
    let numbers: Vec<String> = (1..=own.len()).map(|k| format!("({k})")).collect();
    let sentence = |name: &String| Vec::from_iter((!name.is_empty()).then(|| format!("{name}.")));
    let mut key = attributed(&numbers, own.iter().map(sentence), true);
    // Regressions say in their own notes what they explain.
    key.retain(|_| sources.iter().any(|source| source.symbols.is_some()));
    Ok((numbers, key.join(" ")))
}

/// The longest list, with each further item behind the one that it follows in its own.
fn merged<'a>(lists: impl Iterator<Item = Vec<&'a str>>) -> Vec<&'a str> {
    let (mut lists, mut all): (Vec<_>, Vec<&str>) = (lists.collect(), Vec::new());
    lists.sort_by_key(|list| std::cmp::Reverse(list.len()));
    for list in lists {
        let position = |all: &[&str], item: &str| all.iter().position(|&known| known == item);
        let mut next = list.iter().find_map(|item| position(&all, item)).unwrap_or(all.len());
        for item in list {
            next = 1 + position(&all, item).unwrap_or_else(|| {
                all.insert(next, item);
                next
            });
        }
    }
    all
}

impl Choices {
    fn select<'a>(&self, all: &[&'a str]) -> Result<Vec<&'a str>> {
        let matching = |patterns: &[String], option: &str| {
            let mut found = Vec::new();
            for pattern in patterns {
                let fits = |name: &&str| {
                    name == pattern
                        || pattern.strip_suffix('*').is_some_and(|p| name.starts_with(p))
                };
                if !all.iter().any(fits) {
                    return Err(words::unknown("parameter", pattern, all).at(option));
                }
                let new = all.iter().copied().filter(|name| fits(name) && !found.contains(name));
                found.extend(new.collect::<Vec<_>>());
            }
            Ok(found)
        };
        let omitted = matching(&self.without, "`without`")?;
        let mut shown = match &self.params {
            Some(patterns) => matching(patterns, "`params`")?,
            None => all.to_vec(),
        };
        shown.retain(|name| !omitted.contains(name));
        Ok(shown)
    }
}

/// The symbol of each parameter that is shown. Where models differ, the first decides.
fn labels(all: &[&str], shown: &[&str], sources: &[Source], chosen: &Given) -> Result<Vec<Entry>> {
    if let Some(name) = chosen.keys().find(|name| !all.contains(&name.as_str())) {
        return Err(words::unknown("parameter", name, all).at("`symbols`"));
    }
    let mut given = Given::new();
    for symbols in sources.iter().rev().flat_map(|source| &source.symbols).chain([chosen]) {
        given.extend(symbols.clone());
    }
    let symbols = symbols_of(all, &given);
    let label = |&name: &&str| {
        let mut spelling = sources.iter().filter(|source| source.symbols.is_some());
        match chosen.contains_key(name) || spelling.any(|s| s.estimates.iter().any(|e| e.0 == name))
        {
            true => Entry::symbol(name, symbols[name].clone()),
            false => Entry::Text(name.to_owned()),
        }
    };
    Ok(shown.iter().map(label).collect())
}

/// The rows beneath the estimates, beginning with those of `columns`.
fn measures(
    sources: &[Source],
    mut columns: Vec<Vec<(&'static str, Entry)>>,
    has_spans: bool,
) -> Vec<(String, Vec<Entry>)> {
    let has_failure = sources.iter().any(|source| source.failed_to_converge);
    for (column, source) in columns.iter_mut().zip(sources) {
        let text = |label, text: &str| (label, Entry::Text(text.to_owned()));
        column.extend(source.measures.iter().cloned());
        let span = source.span.as_ref().and_then(|span| span.split_once(" to "));
        if let Some((first, last)) = span.filter(|_| has_spans) {
            column.extend([text("First date", first), text("Last date", last)]);
        }
        let verdict = if source.failed_to_converge { "NO" } else { "yes" };
        column.extend(has_failure.then(|| text("Converged", verdict)));
    }
    let row = |label: &str| {
        let entry = |column: &Vec<(&str, Entry)>| {
            column.iter().find(|(own, _)| *own == label).map_or(Entry::Empty, |x| x.1.clone())
        };
        (label.to_owned(), columns.iter().map(entry).collect())
    };
    merged(columns.iter().map(|column| column.iter().map(|x| x.0).collect()))
        .into_iter()
        .map(row)
        .collect()
}

/// Each text once, behind the names of the columns that have it. One that all have stands alone.
/// Whole sentences with the same columns may run on.
fn attributed(
    names: &[String],
    texts: impl Iterator<Item = Vec<String>>,
    run_on: bool,
) -> Vec<String> {
    let mut found: Vec<(String, Vec<&str>)> = Vec::new();
    for (name, text) in
        names.iter().zip(texts).flat_map(|(n, all)| all.into_iter().map(move |t| (n, t)))
    {
        match found.iter_mut().find(|(known, _)| *known == text) {
            Some((_, owners)) => owners.push(name),
            None => found.push((text, vec![name.as_str()])),
        }
    }
    found.sort_by_key(|(_, owners)| owners.len() < names.len());
    found.dedup_by(|next, last| {
        let joins = run_on && next.1 == last.1;
        if joins {
            last.0 = format!("{} {}", last.0, next.0);
        }
        joins
    });
    let sentence = |(text, owners): (String, Vec<&str>)| match owners.len() == names.len() {
        true => text,
        false => format!("{}: {text}", owners.join(", ")),
    };
    found.into_iter().map(sentence).collect()
}
