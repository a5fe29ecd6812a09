//! What can come next at the cursor.

use super::commands::{COMMANDS, Command};
use super::context::{Context, OpenCall};
use super::tokens::{Kind, Token, tokens, without_comments};
use crate::script::inspector::Inspector;
use crate::script::manual;
use crate::script::signature::{Signature, is_name};
use crate::words::is_word;

/// A hint shows no more signatures.
const MOST_HINTS: usize = 2;

/// Replacements for the line from `start` on.
#[derive(Debug, Default)]
pub(super) struct Completions {
    pub start: usize,
    pub texts: Vec<String>,
}

fn starting(line: &str, typed: &str, mut texts: Vec<String>) -> Completions {
    texts.retain(|text| text.starts_with(typed));
    texts.sort();
    texts.dedup();
    Completions { start: line.len() - typed.len(), texts }
}

/// A function comes with its opening bracket, or with both if it takes nothing.
fn written(signature: &Signature) -> String {
    let brackets = match signature.parameters.as_deref() {
        None => "",
        Some([]) => "()",
        Some(_) => "(",
    };
    format!("{}{brackets}", signature.name)
}

fn files(line: &str, typed: &str) -> Completions {
    let (folder, name) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(if folder.is_empty() { "." } else { folder });
    let names = entries.into_iter().flatten().flatten().filter_map(|entry| {
        let slash = if entry.path().is_dir() { "/" } else { "" };
        Some(entry.file_name().into_string().ok()? + slash)
    });
    starting(
        line,
        name,
        names.filter(|found| !found.starts_with('.') || name.starts_with('.')).collect(),
    )
}

/// The words in double quotes.
fn choices(text: &str) -> Vec<String> {
    text.split('"').skip(1).step_by(2).map(|choice| format!("{choice}\"")).collect()
}

fn options(call: &OpenCall) -> impl Iterator<Item = (&'static str, &'static str)> {
    call.signatures.iter().filter_map(manual::article_of).flat_map(manual::Article::options)
}

/// The name of the parameter that the cursor is in.
fn parameter(call: &OpenCall) -> Option<&str> {
    let signature = call.signatures.first()?;
    let position = call.given.checked_sub(signature.owner.iter().count())?;
    Some(signature.parameters.as_ref()?.get(position)?.trim_end_matches('?'))
}

/// Within quotes: the settings of an option, the names that a value has, or else files.
fn in_text(line: &str, typed: &str, context: &Context) -> Completions {
    let named = context.open_call().map(|call| match (context.tokens, parameter(&call)) {
        ([.., key, colon], _) if colon.text == ":" => options(&call)
            .filter(|(name, _)| *name == key.text)
            .flat_map(|(_, text)| choices(text))
            .collect(),
        (_, Some("path" | "source") | None) => Vec::new(),
        _ => {
            let texts = |s| manual::article_of(s).map(|a| [a.summary_of(s), &a.blocks[0]]);
            call.signatures.iter().filter_map(texts).flatten().flat_map(choices).collect()
        }
    });
    match named.filter(|names: &Vec<String>| !names.is_empty()) {
        Some(names) => starting(line, typed, names),
        None => files(line, typed),
    }
}

/// The keys of a map that is an argument: options, or a model's parameters or factors.
fn keys(context: &Context) -> Option<Vec<String>> {
    let (last, bracket) = (context.tokens.last()?, context.open_bracket(context.tokens.len())?);
    if context.tokens[bracket].text != "#{" || !["#{", ","].contains(&last.text) {
        return None;
    }
    let is_argument =
        context.open_bracket(bracket).is_some_and(|outer| context.tokens[outer].text == "(");
    let call = context.open_call().filter(|_| is_argument);
    let names = call.map(|call| match parameter(&call) {
        Some("values") => context.inspector.property(&call.subject, "params").keys(),
        Some("state") => context.inspector.property(&call.subject, "long_run_mean").keys(),
        _ => options(&call).map(|(key, _)| key.to_owned()).collect(),
    });
    Some(names.unwrap_or_default().into_iter().map(|key| key + ": ").collect())
}

fn names(context: &Context) -> Vec<String> {
    let (end, signatures) = (context.tokens.len(), context.inspector.signatures());
    if context.follows_dot(end) {
        let owner = context.value_before(end - 1);
        let is_member =
            |s: &&Signature| s.owner.is_some() && (owner.kind.is_none() || s.owner == owner.kind);
        let keys = owner.keys().into_iter().filter(|key| is_name(key));
        return signatures.iter().filter(is_member).map(written).chain(keys).collect();
    }
    if matches!(context.tokens, [.., first, second] if (first.text, second.text) == (":", ":")) {
        return context.inspector.imported.iter().map(written).collect();
    }
    // Of all methods, only `plot` is usually written as a function.
    let functions =
        signatures.iter().filter(|signature| signature.owner.is_none() || signature.name == "plot");
    let commands = COMMANDS.iter().filter(|_| end == 0).map(|(name, ..)| *name);
    let variables = context.inspector.variable_names().into_iter().chain(commands);
    functions.map(written).chain(variables.map(str::to_owned)).collect()
}

/// `line` ends at the cursor.
pub(super) fn complete(line: &str, inspector: &Inspector) -> Completions {
    let word = &line[line.trim_end_matches(is_word).len()..];
    let argument = line.trim_start().split_once(' ').map(|(_, rest)| rest.trim_start());
    match (Command::parse(line, inspector), argument) {
        (Some(Command::Run(_) | Command::Save(_)), Some(path)) => {
            return files(line, path.trim_start_matches('"'));
        }
        (Some(Command::Help(_)), Some(query)) => {
            let owner = query.split_once('.').map(|(owner, _)| owner);
            let named =
                manual::signatures().filter(|s| owner.is_none_or(|owner| s.belongs_to(owner)));
            let topics =
                manual::topics().iter().filter(|_| owner.is_none()).map(|topic| topic.name);
            let names = named.map(|signature| signature.name.as_str()).chain(topics);
            return starting(line, word, names.map(str::to_owned).collect());
        }
        _ => {}
    }
    match tokens(line).last().filter(|last| last.end() == line.len()) {
        Some(Token { kind: Kind::OpenText, text, start }) => in_text(
            line,
            &text[1..],
            &Context { tokens: &without_comments(&line[..*start]), inspector },
        ),
        Some(Token { kind: Kind::Comment | Kind::Number | Kind::Text, .. }) => {
            Completions::default()
        }
        _ => {
            let context =
                Context { tokens: &without_comments(&line[..line.len() - word.len()]), inspector };
            starting(line, word, keys(&context).unwrap_or_else(|| names(&context)))
        }
    }
}

/// The signatures of the call that is open at the end of the line.
pub(super) fn hint(line: &str, inspector: &Inspector) -> Option<String> {
    let call = Context { tokens: &without_comments(line), inspector }.open_call()?;
    let usages: Vec<String> =
        call.signatures.iter().take(MOST_HINTS).map(Signature::to_string).collect();
    let more = if call.signatures.len() > MOST_HINTS { " …" } else { "" };
    Some(usages.join(" or ") + more)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Interpreter;
    use crate::testing::seeded;

    fn interpreter() -> Interpreter {
        let mut interpreter = Interpreter::new().unwrap();
        let code = "let model = vasicek(); let settings = #{ inner: #{ seed: 1 } }; fn double_it(x) { 2 * x }";
        interpreter.eval("test", code).unwrap();
        interpreter
    }

    #[test]
    fn completes_by_what_stands_before_the_cursor() {
        let interpreter = interpreter();
        let cases: &[(&str, &[&str])] = &[
            ("read_p", &["read_panel("]),
            ("1 + mod", &["model"]),
            ("double", &["double_it("]),
            ("model.zero_", &["zero_call_price(", "zero_price(", "zero_put_price(", "zero_yield("]),
            ("model.half", &["half_lives()"]),
            ("model.params.s", &["sigma"]),
            ("settings.inner.see", &["seed"]),
            ("afns().at(#{ lambda: 1 })\n  .fit(x).fore", &["forecast(", "forecast_change("]),
            ("afns().fit(x).model.eig", &["eigenvalues"]),
            ("afns().fit(x, #{ s", &["seed: ", "starts: "]),
            ("afns().fit(f(1, 2), #{ seed: [1, 2], max", &["max_iterations: "]),
            ("plot(model, #{ ma", &["max_maturity: "]),
            ("model.at(#{ k", &["kappa: "]),
            ("model.zero_yield(5, #{ ", &["r: "]),
            ("afns(#{ kp: \"di", &["diagonal\""]),
            ("sample_data(\"tr", &["treasury_par_monthly\""]),
            ("read_panel(\"stdlib/data/tr", &["treasury_par_monthly.csv"]),
            ("run std", &["stdlib/"]),
            ("help fit.fore", &["forecast", "forecast_change"]),
            ("rese", &["reset"]),
            ("1 // mod", &[]),
        ];
        for (line, expected) in cases {
            assert_eq!(complete(line, &interpreter.inspector()).texts, *expected, "{line}");
        }
    }

    #[test]
    fn hints_at_the_innermost_open_call() {
        let interpreter = interpreter();
        let hint = |line| hint(line, &interpreter.inspector());
        assert_eq!(hint("print(model.fit(f(1), #{ a: [").unwrap(), "model.fit(data, options?)");
        assert_eq!(hint("double_it(").unwrap(), "double_it(x)");
        assert_eq!(hint("afns()"), None);
    }

    #[test]
    fn any_line_completes_within_itself() {
        let interpreter = interpreter();
        let pieces = [
            "model", "plot", "fit", ".", "(", ")", "#{", "}", "[", ",", ":", "\"", " ", "é", "1",
            "help", "run",
        ];
        let line = proptest::collection::vec(proptest::sample::select(pieces.to_vec()), 0..12);
        proptest!(seeded(300), |(line in line.prop_map(|pieces| pieces.concat()))| {
            let found = complete(&line, &interpreter.inspector());
            prop_assert!(found.texts.iter().all(|text| text.starts_with(&line[found.start..])));
            prop_assert!(hint(&line, &interpreter.inspector()).is_none() || line.contains('('));
        });
    }
}
