//! Putting parts together, once it is certain that they are all the parts of one job.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::Value;

use super::difference::difference;
use super::job::{Job, Whole};
use super::part::{PROGRAM, Part};
use crate::error::{Result, bail, ensure};
use crate::interrupt::Interrupt;
use crate::words;

/// So many parts are named in a message.
const NAMED: usize = 20;

/// Gives a job as it is saved, which leaves out nothing that its result depends on.
type Terms = fn(&Job) -> Value;

/// The parts may come in any order.
pub(crate) fn combine(parts: &[Part], terms: Terms, interrupt: &Interrupt) -> Result<Whole> {
    ensure!(!parts.is_empty(), "there are no parts to combine");
    check_none_is_foreign(parts, terms, interrupt)?;
    check_each_comes_once(parts)?;
    let Part { job, program, .. } = &parts[0];
    ensure!(
        program == PROGRAM,
        "the parts were made by spreadlab {program}, and this is {PROGRAM}; combine them with that \
         version, or run them again"
    );
    let mut ordered: Vec<&Part> = parts.iter().collect();
    ordered.sort_by_key(|part| part.share.index);
    job.finish(ordered.iter().flat_map(|part| part.pieces.iter().cloned()).collect(), interrupt)
}

/// The job is that of most parts, or of the first among equally many.
fn check_none_is_foreign(parts: &[Part], terms: Terms, interrupt: &Interrupt) -> Result<()> {
    let mut groups: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for (position, part) in parts.iter().enumerate() {
        interrupt.check()?;
        let mut hasher = DefaultHasher::new();
        (&part.program, part.share.count, terms(&part.job).to_string()).hash(&mut hasher);
        groups.entry(hasher.finish()).or_default().push(position);
    }
    let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
    groups.sort_by_key(|group| (std::cmp::Reverse(group.len()), group[0]));
    let mut foreign = groups[1..].concat();
    foreign.sort_unstable();
    let [first, others @ ..] = &foreign[..] else { return Ok(()) };

    let name = |&at: &usize| format!("part {} (element {at})", parts[at].share.index);
    let reason = how_it_differs(&parts[*first], &parts[groups[0][0]], terms);
    let more = match others {
        [] => String::new(),
        _ => format!("\nNor do these belong: {}", listed(others.iter().map(name), others.len())),
    };
    bail!("{} does not belong with {}: {reason}{more}", name(first), name(&groups[0][0]))
}

fn how_it_differs(part: &Part, usual: &Part, terms: Terms) -> String {
    let (own, theirs) = (terms(&part.job), terms(&usual.job));
    let kind = |terms: &Value| terms.as_object()?.keys().next().cloned();
    if part.program != usual.program {
        format!("it was made by spreadlab {}, not {}", part.program, usual.program)
    } else if kind(&own) != kind(&theirs) {
        format!("it is of {}, not of {}", part.job.describe(), usual.job.describe())
    } else {
        difference(&own, &theirs).unwrap_or_else(|| {
            let own = words::count(part.share.count, "part");
            format!("it is one of {own}, not of {}", usual.share.count)
        })
    }
}

fn check_each_comes_once(parts: &[Part]) -> Result<()> {
    let (count, mut positions) = (parts[0].share.count, BTreeMap::<usize, Vec<String>>::new());
    for (position, part) in parts.iter().enumerate() {
        positions.entry(part.share.index).or_default().push(position.to_string());
    }
    let mut faults = Vec::new();
    let absent = count - positions.len();
    let missing = (0..count).filter(|index| !positions.contains_key(index));
    let missing = listed(missing.map(|index| index.to_string()), absent);
    match absent {
        0 => {}
        1 => faults.push(format!("part {missing} is missing")),
        _ => faults.push(format!("parts {missing} are missing")),
    }
    let repeated = positions.iter().filter(|(_, at)| at.len() > 1).take(NAMED);
    faults.extend(
        repeated
            .map(|(index, at)| format!("part {index} is repeated (elements {})", words::list(at))),
    );
    ensure!(faults.is_empty(), "{}; give each from 0 to {} once", faults.join("; "), count - 1);
    Ok(())
}

/// The first few of `count` names, which may be too many to make.
fn listed(names: impl Iterator<Item = String>, count: usize) -> String {
    let first = words::list(names.take(NAMED));
    if count > NAMED { format!("{first} and {} more", count - NAMED) } else { first }
}
