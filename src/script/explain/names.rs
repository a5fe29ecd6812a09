//! Unknown functions, properties, variables and keys, each with the nearest that exists.

use super::habits;
use super::terms::{DIVISION_HINT, Place, listed, parts_of, quoted, type_in_words, type_name};
use crate::script::inspector::Known;
use crate::script::signature::{Signature, is_name};
use crate::words::{self, is_word, nearest};

/// More ways to call a function are not listed one by one.
const MOST_USAGES: usize = 6;

fn did_you_mean(name: Option<String>) -> String {
    name.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// A fit lacks most members of its model.
fn on_its_model(owner: &str, name: &str, all: &[Signature]) -> Option<String> {
    let model =
        [("fit", "model"), ("series_fit", "process")].into_iter().find(|(fit, _)| *fit == owner)?.1;
    let member = all.iter().find(|member| member.belongs_to(model) && member.name == name)?;
    let member = Signature { owner: None, ..member.clone() };
    Some(format!("a fit has no `{name}`, but its model has: write fit.model.{member}"))
}

/// A part of divided work lacks all the members of the result.
fn on_the_whole(owner: &str, name: &str, all: &[Signature]) -> Option<String> {
    let wholes = ["losses", "bootstrap", "bootstrap_test", "backtest"];
    let has_it = |member: &Signature| wholes.iter().any(|whole| member.belongs_to(whole));
    (owner == "part" && all.iter().any(|member| member.name == name && has_it(member))).then(|| {
        format!(
            "a part is only a share of the work, and has no `{name}`; give all the parts to \
             combine(parts) first"
        )
    })
}

/// Where to find a member that its owner lacks.
fn elsewhere(owner: &str, name: &str, all: &[Signature]) -> Option<String> {
    on_its_model(owner, name, all).or_else(|| on_the_whole(owner, name, all))
}

pub(super) fn no_such_call(call: &str, Place { before, inspector, .. }: &Place) -> String {
    let (name, types) = parts_of(call);
    let given = listed(&types);
    if name.starts_with("anon$") {
        return format!("the closure does not take {}", words::count(types.len(), "argument"));
    } else if let Some((module, name)) = name.rsplit_once("::") {
        let known = &inspector.imported;
        return match known.iter().find(|function| function.name == name) {
            Some(function) => {
                format!("`{module}` has no `{name}` that takes {given}\nusage: {function}")
            }
            None => format!(
                "`{module}` has no function `{name}`{}",
                did_you_mean(nearest(name, known.iter().map(|f| &f.name)))
            ),
        };
    } else if !is_name(name) {
        let hint = match types[..] {
            _ if name.starts_with("..") => DIVISION_HINT,
            ["array", _] | [_, "array"] => "; for each element, write array.map(|x| ...)",
            _ => "",
        };
        return format!("`{name}` does not work on {given}{hint}");
    }
    let all = inspector.signatures();
    let owner = types.first().map_or("", |first| type_name(first));
    let is_method = before.trim_end().ends_with('.');
    let named = || all.iter().filter(|signature| signature.name == name);
    let methods: Vec<&Signature> = named().filter(|signature| !signature.is_property()).collect();
    let own: Vec<&&Signature> = methods.iter().filter(|method| method.belongs_to(owner)).collect();

    if own.is_empty() {
        if named().any(|signature| signature.belongs_to(owner)) {
            return format!("`{name}` is a property; write .{name} without brackets");
        } else if let Some(message) = elsewhere(owner, name, &all) {
            return message;
        }
    }
    let usages: Vec<String> = match (own.len(), methods.len()) {
        (1.., _) => own.iter().map(ToString::to_string).collect(),
        (0, 1..=MOST_USAGES) => methods.iter().map(ToString::to_string).collect(),
        (0, 0) => inspector.native_usages(name),
        (0, _) => {
            let owners = words::list(methods.iter().filter_map(|method| method.owner.as_ref()));
            return format!("`{name}` does not take {given}; it belongs to these types: {owners}");
        }
    };
    if !usages.is_empty() {
        let given = if is_method && !own.is_empty() { listed(&types[1..]) } else { given };
        let problem = match given.as_str() {
            "no arguments" => "needs arguments".to_owned(),
            given => format!("does not take {given}"),
        };
        return format!("`{name}` {problem}\nusage: {}", usages.join("\nusage: "));
    }

    if inspector.variable(name).is_some_and(|variable| variable.is("closure")) {
        return format!("`{name}` is a closure; write {name}.call(...)");
    }
    let functions = || all.iter().filter(|signature| !signature.is_property());
    let members = all.iter().filter(|signature| signature.belongs_to(owner));
    let hint = match habits::function(name) {
        Some(ours) => format!("; use {ours}"),
        None if inspector.variable(name).is_some() => {
            format!("; the variable is indexed as {name}[0]")
        }
        None => did_you_mean(
            nearest(name, members.map(|member| &member.name))
                .or_else(|| {
                    nearest(name, functions().filter(|f| f.owner.is_none()).map(|f| &f.name))
                })
                .or_else(|| nearest(name, functions().map(|function| &function.name)))
                .or_else(|| nearest(name, inspector.native_names())),
        ),
    };
    match types.first().filter(|_| is_method) {
        Some(first) => format!("{} has no method `{name}`{hint}", type_in_words(first)),
        None => format!("unknown function `{name}`{hint}"),
    }
}

/// Rhai quotes the property and then the type.
pub(super) fn no_such_property(text: &str, place: &Place) -> Option<String> {
    let [name, rust, ..] = quoted(text)[..] else { return None };
    if text.starts_with("No writable") {
        return Some(format!(
            "{} cannot be changed; its methods return new values",
            type_in_words(rust)
        ));
    }
    let (all, owner) = (place.inspector.signatures(), type_name(rust));
    let own = || all.iter().filter(|signature| signature.belongs_to(owner));
    if let Some(method) = own().find(|method| method.name == name) {
        return Some(format!("`{name}` is a method; use {method}"));
    }
    let properties: Vec<&String> = own().filter(|s| s.is_property()).map(|s| &s.name).collect();
    let method =
        nearest(name, own().map(|member| &member.name)).filter(|near| !properties.contains(&near));
    Some(match elsewhere(owner, name, &all) {
        Some(message) => message,
        None if method.is_none() && !properties.is_empty() => {
            words::unknown(&format!("{owner} property"), name, properties).to_string()
        }
        None => {
            let hint = did_you_mean(method.map(|method| format!("{method}()")));
            format!("{} has no property `{name}`{hint}", type_in_words(rust))
        }
    })
}

pub(super) fn no_such_variable(name: &str, Place { before, after, inspector }: &Place) -> String {
    let rest = after.trim_start_matches(is_word).trim_start();
    let is_function = |signature: &&Signature| signature.name == name && signature.owner.is_none();
    // Variables of a block are gone by now, but the source still names them.
    let declared =
        before.split("let ").skip(1).filter_map(|rest| rest.split(|c| !is_word(c)).next());
    let known =
        inspector.variable_names().into_iter().chain(declared).filter(|known| *known != name);
    let hint = if inspector.variable(name).is_some() {
        "; a function sees only its arguments, so pass it as one".to_owned()
    } else if rest.starts_with('=') && !rest.starts_with("==") {
        format!("; to make it, write let {name} = ...")
    } else if let Some(function) = inspector.signatures().iter().find(is_function) {
        format!("; it is a function, so write {function}")
    } else if let Some(ours) = habits::constant(name) {
        format!("; write {ours}")
    } else {
        did_you_mean(nearest(name, known))
    };
    format!("unknown variable `{name}`{hint}")
}

/// Rhai does not say which map it was, but a path such as `fit.params` can be followed again.
pub(super) fn no_such_key(key: &str, Place { before, inspector, .. }: &Place) -> String {
    let path = before.trim_end().trim_end_matches(['.', '[']);
    let path = &path[path.trim_end_matches(|c| is_word(c) || c == '.').len()..];
    let mut names = path.split('.');
    let variable = names.next().and_then(|name| inspector.variable(name)).unwrap_or_default();
    let keys = names.fold(variable, |owner: Known, name| inspector.property(&owner, name)).keys();
    if keys.is_empty() || keys.iter().any(|known| known == key) {
        return format!("the map has no key `{key}`; .keys() lists its keys");
    }
    let hint = nearest(key, &keys).map_or(".".to_owned(), |near| did_you_mean(Some(near)));
    format!("the map has no key `{key}`{hint} It has: {}", words::list(&keys))
}
