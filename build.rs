//! Writes the Python package's type stubs, which maturin puts in the wheel.
//!
//! Their source is `docs/reference.md`, the manual as the program itself prints it, since only the
//! built program knows what each function gives.

use std::collections::BTreeMap;
use std::{env, fs, io};

const REFERENCE: &str = "docs/reference.md";
const PACKAGE: &str = "python/spreadlab/__init__.py";
const VALUES: &str = "python/spreadlab/_values.py";

/// Those that scripts may use as names.
const KEYWORDS: [&str; 12] = [
    "and", "assert", "class", "def", "del", "from", "global", "lambda", "not", "or", "pass",
    "raise",
];

/// Python has its own of these, so their methods are only functions.
const PLAIN_KINDS: [&str; 4] = ["array", "map", "text", "closure"];

struct Member<'a> {
    /// Empty for a function.
    owner: &'a str,
    name: &'a str,
    /// A property has none.
    parameters: Option<Vec<&'a str>>,
    gives: Option<&'a str>,
    text: &'a str,
}

/// Reads a line such as `model.fit(data, options?) → fit`.
fn member<'a>(line: &'a str, text: &'a str) -> Member<'a> {
    let (usage, gives) = line.split_once(" → ").map_or((line, None), |(a, b)| (a, Some(b)));
    let (head, list) = usage.split_once('(').map_or((usage, None), |(a, b)| (a, Some(b)));
    let (owner, name) = head.split_once('.').unwrap_or(("", head));
    let names = |list: &'a str| list.split([',', ' ', ')']).filter(|x| !x.is_empty()).collect();
    Member { owner, name, parameters: list.map(names), gives, text }
}

fn members(reference: &str) -> Vec<Member<'_>> {
    let articles = reference.split("```text\n").skip(1).filter_map(|rest| rest.split_once("```"));
    let each = articles.flat_map(|(usages, rest)| {
        let text = rest.split("```").next().unwrap_or_default().trim();
        usages.lines().map(move |line| member(line, text))
    });
    each.collect()
}

fn python_name(name: &str) -> String {
    if KEYWORDS.contains(&name) { format!("{name}_") } else { name.to_owned() }
}

fn class_name(kind: &str) -> String {
    kind.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// The keys in the list under "Options:" or "Keys:".
fn options(text: &str) -> Vec<&str> {
    let list = text.lines().skip_while(|line| !["Options:", "Keys:"].contains(line)).skip(2);
    let heads = list.map_while(|line| line.strip_prefix("- ")?.split(": ").next());
    let keys = heads.flat_map(|head| head.split('`').skip(1).step_by(2));
    keys.filter(|key| key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')).collect()
}

/// Keywords may stand for a last map, so the last parameter that is required need not be given.
fn parameter_list(names: &[&str], text: &str) -> Vec<String> {
    let required = names.iter().filter(|name| !name.ends_with('?')).count();
    let mut seen: Vec<&str> = names.iter().map(|name| name.trim_end_matches('?')).collect();
    let mut list: Vec<String> = (seen.iter().enumerate())
        .map(|(k, name)| python_name(name) + if k + 1 < required { ": Any" } else { ": Any = ..." })
        .collect();
    let (mut keys, takes_options) = (Vec::new(), !names.is_empty());
    for key in options(text) {
        if takes_options && !seen.contains(&key) {
            seen.push(key);
            keys.push(python_name(key) + ": Any = ...");
        }
    }
    list.extend((!keys.is_empty()).then(|| "*".to_owned()).into_iter().chain(keys));
    list.extend(takes_options.then(|| "**keywords: Any".to_owned()));
    list
}

/// The one definition for all members of a name.
fn definition(all: &[&Member], is_in_class: bool) -> String {
    let (first, own) = (all[0], is_in_class.then(|| "self".to_owned()));
    let listed = match &first.parameters {
        None => Vec::new(),
        Some(names) if all.len() == 1 && first.owner.is_empty() != is_in_class => {
            parameter_list(names, first.text)
        }
        Some(_) => vec!["*arguments: Any".to_owned(), "**keywords: Any".to_owned()],
    };
    let gives = first.gives.filter(|_| all.iter().all(|member| member.gives == first.gives));
    let lines = [
        if first.parameters.is_none() { "@property\n" } else { "" }.to_owned()
            + &format!(
                "def {}({}) -> {}:",
                python_name(first.name),
                own.into_iter().chain(listed).collect::<Vec<_>>().join(", "),
                gives.map_or("Any".to_owned(), class_name)
            ),
        format!("    r'''{} '''\n", first.text.replace('\n', "\n    ")),
    ];
    let indent = if is_in_class { "    " } else { "" };
    lines.join("\n").lines().map(|line| format!("{indent}{line}\n")).collect()
}

fn definitions<'a>(members: impl Iterator<Item = &'a Member<'a>>, is_in_class: bool) -> String {
    let mut by_name: BTreeMap<&str, Vec<&Member>> = BTreeMap::new();
    members.for_each(|member| by_name.entry(member.name).or_default().push(member));
    by_name.values().map(|all| definition(all, is_in_class)).collect()
}

/// As in a script, `fit.save(path)` is `save(fit, path)`, and `r.exp()` is `exp(r)`.
fn as_method<'a>(function: &Member<'a>, kind: &'a str) -> Option<Member<'a>> {
    let (&first, rest) = function.parameters.as_ref()?.split_first()?;
    (function.owner.is_empty() && (first == "value" || first == "x" && kind == "expression"))
        .then(|| Member { owner: kind, parameters: Some(rest.to_vec()), ..*function })
}

fn stubs(members: &[Member], package: &str, values: &str) -> String {
    let exports =
        package.lines().filter(|line| line.starts_with("from .") && line.contains(" as "));
    let mut text = "from typing import Any\n\nfrom . import _values\n".to_owned();
    text.extend(exports.map(|line| format!("{line}\n")));
    text += "\n__version__: str\n\n";

    // `BASES` has lines such as `"matrix": Algebra,`.
    let listed = values.split("\nBASES").nth(1).unwrap_or_default().lines();
    let mut kinds: BTreeMap<&str, &str> = (listed.filter_map(|line| line.split_once("\": ")))
        .map(|(kind, base)| (kind.trim_start_matches([' ', '"']), base.trim_end_matches(',')))
        .collect();
    for kind in members.iter().flat_map(|member| [Some(member.owner), member.gives]).flatten() {
        if !kind.is_empty() && !PLAIN_KINDS.contains(&kind) {
            kinds.entry(kind).or_insert("Value");
        }
    }
    for (kind, base) in kinds {
        text += &format!(
            "class {}(_values.{base}):\n    '''The type \"{kind}\".'''\n",
            class_name(kind)
        );
        let own = members.iter().filter(|member| member.owner == kind && kind != "closure");
        let general: Vec<Member> = members.iter().filter_map(|f| as_method(f, kind)).collect();
        text += &definitions(general.iter().chain(own), true);
    }
    let has_function = |name: &str| members.iter().any(|m| m.name == name && m.owner.is_empty());
    let is_function = |m: &&Member| {
        m.parameters.is_some()
            && m.owner != "closure"
            && (m.owner.is_empty() || !has_function(m.name))
    };
    text + &definitions(members.iter().filter(is_function), false)
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_PYTHON").is_none() {
        return Ok(());
    }
    let [reference, package, values] = [REFERENCE, PACKAGE, VALUES].map(|path| {
        println!("cargo::rerun-if-changed={path}");
        // A checkout on Windows may have other line ends.
        fs::read_to_string(path).map(|text| text.replace('\r', ""))
    });
    let folder = env::var("OUT_DIR").map_err(io::Error::other)?;
    fs::write(format!("{folder}/__init__.pyi"), stubs(&members(&reference?), &package?, &values?))
}
