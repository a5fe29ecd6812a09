//! Every function, driven with wrong, empty, non-finite and huge arguments.
//!
//! A run takes a seeded share of the calls. `SPREADLAB_FUZZ=SEED` takes many more.

use std::ops::Range;

use rand::rngs::ChaCha12Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::command_line::spreadlab_in;
use crate::manual::{Article, articles};
use crate::support::Folder;

#[rustfmt::skip]
const HOSTILE: &[&str] = &[
    "()", "true", "0", "-1", "0.5", "1e-300", "-1e300", "1e300", "1e10", "3000000000", "9223372036854775807",
    "(0 / 0)", "(1 / 0)", "\"\"", "\"é\\n\"", "\"9999-12-31\"", "\"0y\"", "long_text", "[]", "[[]]", "[0]", "[0, 0]",
    "[1e300, -1]", "[(), 0 / 0]", "[\"\"]", "#{}", "#{ r: 1e300 }", "#{ \"\": [] }", "|x| x", "factor(\"z\")", "0..5",
    "affine_model(\"\")", "one_cell", "no_values",
];

/// They get a random call past its first checks.
#[rustfmt::skip]
const PLAUSIBLE: &[&str] = &[
    "1", "2", "0.95", "[1, 5]", "\"10y\"", "\"r\"", "\"A\"", "\"2000-01-01\"", "#{ r: 0.03 }", "#{ starts: 1 }",
    "yields", "series", "vasicek()",
];

const PRELUDE: &str = r#"let long_text = ""; long_text.pad(70000, 'x');
let one_cell = panel(["2000-01-01"], #{ "1y": [0] });
let no_values = panel(["2000-01-01", "2000-02-01"], #{ "1y": [(), ()], "10y": [(), ()] });
let yields = sample_data("treasury_par_monthly").between("2000", "2002").select(["1y", "5y", "10y"]);
let series = yields.select("10y");
let once = #{ starts: 1 };
let process = ou(#{ kappa: 1, theta: 0.01, sigma: 0.01 });
let credit = credit_curve("2024-03-20", #{ "1y": 0.01, "5y": 0.02 }, #{ discount: 0.03 });
let pool = portfolio(cir_classes(["A"]), #{ maturity: 1, discount: 0 });
"#;

/// An ordinary value of each type, then any degenerate ones.
#[rustfmt::skip]
const OWNERS: &[(&str, &[&str])] = &[
    ("array", &["[1, 2]", "[]"]), ("map", &["#{ a: 1 }"]), ("text", &["\"aé\""]), ("closure", &["|x| x"]),
    ("panel", &["yields", "one_cell", "no_values", "yields * 1e300"]),
    ("table", &["yields.summary()", "table([\"\"], [])"]),
    ("matrix", &["matrix([[2, 1], [1, 3]])", "vector([0])", "zeros(2, 3)", "matrix([[1e308, -1e308], [1e-308, 1e308]])"]),
    ("minimum", &["least_squares(|p| [p.x - 1, p.x], #{ x: 0 }, once)", "minimize(|p| 0, #{ value: 0 }, once)"]),
    ("law", &["normal()", "binomial(0, 1)", "gamma(1e-300, 1e300)", "student_t(1e-9)", "uniform(-1e308, 1e308)", "beta(1e7, 1e7)"]),
    ("bundle", &["bundle(\"\", #{ a: yields }, #{ show: \"a\", plot: \"a\" })", "bundle(\"\", #{})"]),
    ("reading", &["sample_data(\"us_gdp_quarterly\").reading"]),
    ("components", &["yields.principal_components()"]),
    ("plot", &["plot(yields)"]),
    ("regression", &["ols(series, yields.select(\"1y\"))"]),
    ("f_test", &["ols(series, yields.select(\"1y\")).f_test()"]),
    ("model", &[
        "vasicek().credit(\"A\", 0.01)", "affine_model(\"\")", "cir().at(#{ sigma: 1e150 })",
        "vasicek().at(#{ kappa: 0, sigma: 0 })", "vasicek().at(#{ kappa: 1e300 })",
    ]),
    ("fit", &["vasicek().fit(yields, once)"]),
    ("lift_off", &["vasicek().lower_bound(0).lift_off(#{ paths: 100 })"]),
    ("filtered", &["vasicek().filter(yields)", "vasicek().lower_bound(0).quoted(\"riskfree\", \"par\").filter(one_cell)", "vasicek().filter(one_cell)"]),
    ("estimate_table", &["side_by_side(fit_ou(series))", "side_by_side(fit_ou(series), #{ params: [] })"]),
    ("equation_set", &["vasicek().equations()", "affine_model(\"\").equations()"]),
    ("lr_test", &["lr_test(ou().fix(#{ theta: 0 }).fit(series), fit_ou(series))"]),
    ("derived", &["fit_ou(series).derive(|process| process.params)"]),
    ("wald_test", &["fit_ou(series).wald_test(\"theta\")"]),
    ("profile", &["fit_ou(series).profile(\"sigma\")"]),
    ("forecast", &["vasicek().filter(yields).forecast(1)", "vasicek().filter(yields).forecast(2, #{ given: #{ r: 0 } })"]),
    ("backtest", &["backtest(vasicek(), yields, once + #{ first: \"2002-08\" })"]),
    ("dm_test", &["backtest(vasicek(), yields, once + #{ first: \"2002-08\" }).diebold_mariano(1, 1)"]),
    ("specification_search", &["vasicek().specification_search(yields, once + #{ params: \"lambda\" })"]),
    ("simulation", &["vasicek().simulate(#{ periods: 2 })"]),
    ("factor_paths", &["vasicek().simulate_paths(#{ paths: 2, steps: 1 })"]),
    ("bootstrap", &["fit_ou(series).bootstrap(#{ replications: 5 })"]),
    ("part", &["fit_ou(series).bootstrap(#{ replications: 5, part: [0, 1] })", "pool.add(\"A\", 3).simulate(#{ part: [0, 9223372036854775807] })"]),
    ("swap_curve", &["swap_curve(\"2024-03-20\", #{ overnight: #{ \"1d\": -1, \"5y\": 0.04 } })"]),
    ("credit_curve", &["credit", "credit_curve(\"2024-03-20\", #{ \"3m\": 400 }, #{ discount: -1 })"]),
    ("credit_curves", &["credit_curves(#{ A: credit })"]),
    ("cds", &[
        "cds(\"2024-03-20\", 5, #{ coupon: 0.01, discount: 0.03 })",
        "cds(\"2024-03-20\", \"2024-03-21\", #{ coupon: 0, notional: 0 })",
    ]),
    ("portfolio", &["pool.add(\"A\", 3)", "pool"]),
    ("losses", &["pool.add(\"A\", 3).simulate(#{ paths: 100 })", "pool.add(\"A\", 1, #{ recovery: 1 }).exact()"]),
    ("distribution", &["pool.add(\"A\", 3).simulate(#{ paths: 100 }).loss", "pool.add(\"A\", 1).exact().pv_loss"]),
    ("copula", &["gaussian_copula(#{ A: 0.01 })"]),
    ("sensitivities", &["pool.add(\"A\", 3).exact().tranche(0, 1).sensitivities()"]),
    ("tranche", &["pool.add(\"A\", 3).exact().tranche(0, 1)"]),
    ("calibration", &["portfolio(duffie_garleanu(), #{ maturity: 0.25, discount: 0 }).add(\"credit\", 2).calibrate(#{ attachment: 0, detachment: 1, coupon: 0.02 }, #{ free: \"theta\" })"]),
    ("bond_set", &["sample_bonds()", "sample_bonds().on(\"2024-01-31\").select(\"A24\")"]),
    ("curve", &[
        "fit_curve(sample_bonds().on(\"2024-01-31\"), \"nelson_siegel\")",
        "static_curve(#{ beta0: -1e300, beta1: 0, beta2: 0, tau1: 1e-300 })",
    ]),
    ("curve_set", &["fit_curves(sample_bonds(), \"nelson_siegel\")"]),
    ("residual_regression", &["fit_curves(sample_bonds(), \"nelson_siegel\").regress_residuals(\"years\")"]),
    ("dickey_fuller", &["dickey_fuller(series)"]),
    ("kernel_estimate", &["kernel_diffusion(series)"]),
    ("process", &["process", "ou()", "process.at(#{ kappa: 0, sigma: 1e300 })"]),
    ("series_fit", &["fit_ou(series)"]),
    ("bootstrap_test", &["lr_test(ou().fix(#{ theta: 0 }).fit(series), fit_ou(series), #{ bootstrap: 19 })"]),
    ("series_paths", &["process.simulate_paths(#{ paths: 2, steps: 1 })"]),
    ("monte_carlo", &["process.simulate_paths(#{ paths: 2 }).barrier_probability(#{ below: 0 })"]),
];

/// With a huge argument these rightly take for ever.
const ENDLESS: [&str; 2] = ["sleep", "range"];

/// Each entry costs more than the one before, so a longer series is split among several REPLs.
pub const BATCH: usize = 1000;

/// The generator, and how many times the usual number of calls to make.
pub fn effort() -> (ChaCha12Rng, usize) {
    let seed = std::env::var("SPREADLAB_FUZZ").ok().map(|seed| seed.parse().unwrap());
    (ChaCha12Rng::seed_from_u64(seed.unwrap_or(1)), seed.map_or(1, |_| 30))
}

/// Gives the entries to a REPL, which must outlive them all. Returns what each wrote to standard
/// error. An entry that begins with `let` prepares the others, and must succeed.
pub fn survive(folder: &Folder, entries: &[String]) -> Vec<String> {
    let input: String = entries.iter().map(|entry| format!("warn(\"@@\");\n{entry}\n")).collect();
    let (code, _, errors) = spreadlab_in(folder, &[], &format!("{PRELUDE}{input}"));
    let answers: Vec<String> = errors.split("warning: @@\n").skip(1).map(Into::into).collect();
    let faults = entries.iter().zip(&answers).filter(|(entry, answer)| {
        let signs = ["panicked", "has a fault", "GB of memory"];
        signs.iter().any(|sign| answer.contains(sign))
            || entry.starts_with("let") && answer.contains("error: ")
    });
    let faults: Vec<String> =
        faults.map(|(entry, answer)| format!("{entry}\n{answer:.400}")).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let last = answers.len().saturating_sub(1);
    assert!(
        code == 0 && answers.len() == entries.len(),
        "{}\n{:.400}",
        entries[last],
        answers[last]
    );
    answers
}

/// Each call of `name` in a line: whether it follows a dot, its arguments, and where they end.
fn calls(line: &str, name: &str) -> Vec<(bool, Vec<Range<usize>>, usize)> {
    let opening = format!("{name}(");
    let is_whole =
        |&(at, _): &(usize, &str)| !line[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
    let call = |(at, _): (usize, &str)| {
        let (mut start, mut depth, mut arguments) = (at + opening.len(), 0, Vec::new());
        let (mut in_text, mut in_parameters) = (false, false);
        for (i, c) in line.char_indices().skip_while(|&(i, _)| i < at + opening.len()) {
            match c {
                '"' => in_text = !in_text,
                '|' if !in_text => in_parameters = !in_parameters,
                _ if in_text || in_parameters => {}
                '(' | '[' | '{' => depth += 1,
                ',' | ')' if depth == 0 => {
                    arguments.extend((start < i).then_some(start..i));
                    start = i + 1;
                    if c == ')' {
                        break;
                    }
                }
                ')' | ']' | '}' => depth -= 1,
                _ => {}
            }
        }
        (line[..at].ends_with('.'), arguments, start - 1)
    };
    line.match_indices(&opening).filter(is_whole).map(call).collect()
}

/// A place in an example for another value, as the code before it and after it.
struct Slot {
    before: String,
    after: String,
    takes_options: bool,
}

/// Each argument of each documented call, and its map of options, with the rest of the example.
fn slots(article: &Article) -> Vec<Slot> {
    let mut slots = Vec::new();
    let mut names: Vec<&String> = article.signatures.iter().map(|(_, name, _)| name).collect();
    names.sort();
    names.dedup();
    for (row, line) in article.example.iter().enumerate() {
        let rest = article.example[row + 1..].join(" ");
        for name in names.iter().filter(|name| !ENDLESS.contains(&name.as_str())) {
            for (is_method, arguments, end) in calls(line, name) {
                let mut add = |before: String, from: usize, takes_options: bool| {
                    let after = format!("{} {rest} }}", &line[from..]);
                    slots.push(Slot { before: format!("{{ {before}"), after, takes_options });
                };
                arguments
                    .iter()
                    .for_each(|bytes| add(line[..bytes.start].into(), bytes.end, false));
                let positions =
                    article.signatures.iter().filter(|(_, own, _)| own == *name).filter_map(
                        |(owner, _, list)| {
                            let position = list
                                .as_ref()?
                                .iter()
                                .position(|p| p.starts_with("options") || p == "terms")?;
                            Some(position + usize::from(owner.is_some() && !is_method))
                        },
                    );
                let positions: Vec<usize> =
                    positions.filter(|_| *name != "with_defaults").collect();
                if positions.contains(&arguments.len().wrapping_sub(1)) {
                    add(format!("{} + ", &line[..end]), end, true);
                } else if positions.contains(&arguments.len()) {
                    add(
                        format!("{}{}", &line[..end], if arguments.is_empty() { "" } else { ", " }),
                        end,
                        true,
                    );
                }
            }
        }
    }
    slots
}

/// Runs the example, so that its variables are there for the changed copies.
fn prepare(article: &Article) -> String {
    format!("let prepared; {}", article.example.join(" "))
}

#[test]
fn the_documented_options_are_those_that_are_taken() {
    let (articles, mut entries, mut expected) = (articles(), Vec::new(), Vec::new());
    for article in &articles {
        let slots: Vec<Slot> =
            slots(article).into_iter().filter(|slot| slot.takes_options).collect();
        assert_eq!(slots.is_empty(), article.options.is_empty(), "{:?}", article.signatures);
        entries.extend((!slots.is_empty()).then(|| prepare(article)));
        for Slot { before, after, .. } in slots {
            expected.push((entries.len(), article.options.clone()));
            entries.push(format!("{before}#{{ zzz: 1 }}{after}"));
        }
    }
    let answers = survive(&Folder::new(), &entries);
    let mut wrong = Vec::new();
    for (entry, mut documented) in expected {
        let known = answers[entry]
            .split("`zzz`. Known: ")
            .nth(1)
            .unwrap_or("none\n")
            .lines()
            .next()
            .unwrap();
        let mut known: Vec<&str> = known.split(", ").collect();
        known.sort();
        documented.sort();
        if known != documented {
            wrong.push(format!("{}\ntakes {known:?}, not {documented:?}", entries[entry]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn one_hostile_argument_in_a_sound_call_is_survived() {
    let (mut random, effort) = effort();
    let articles = articles();
    for topic in articles.chunk_by(|a, b| a.topic == b.topic) {
        let mut entries = Vec::new();
        for article in topic.iter().filter(|article| !slots(article).is_empty()) {
            entries.push(prepare(article));
            for Slot { before, after, takes_options } in slots(article) {
                let keys = article.options.iter().filter(|_| takes_options);
                let forms = keys
                    .map(|key| (format!("#{{ {key}: "), " }"))
                    .chain((!takes_options).then(Default::default));
                for (opening, closing) in forms {
                    let values = HOSTILE.sample(&mut random, 2 * effort);
                    entries.extend(
                        values.map(|value| format!("{before}{opening}{value}{closing}{after}")),
                    );
                }
            }
        }
        survive(&Folder::new(), &entries);
    }
}

#[test]
fn random_arguments_to_every_function_are_survived() {
    let (mut random, effort) = effort();
    let signatures: Vec<_> =
        articles().into_iter().flat_map(|article| article.signatures).collect();
    let is_covered = |owner: &String| OWNERS.iter().any(|(known, _)| known == owner);
    assert!(signatures.iter().flat_map(|(owner, ..)| owner).all(is_covered));

    let owners = OWNERS
        .iter()
        .flat_map(|&(kind, values)| values.iter().map(move |&value| (Some(kind), value)));
    let mut entries = Vec::new();
    for (kind, value) in owners.chain([(None, "()")]) {
        if entries.len() > BATCH {
            survive(&Folder::new(), &std::mem::take(&mut entries));
        }
        entries
            .extend([format!("let owner = {value};"), "print(owner); to_json(owner)".to_owned()]);
        entries.extend(
            ["csv", "tex", "json"].map(|ending| format!("save(owner, \"saved.{ending}\")")),
        );
        entries.push("save(plot(owner), \"saved.svg\")".to_owned());
        for (_, name, parameters) in
            signatures.iter().filter(|(owner, ..)| owner.as_deref() == kind)
        {
            let head = format!("{}{name}", if kind.is_some() { "owner." } else { "" });
            let Some(parameters) = parameters else {
                entries.push(head);
                continue;
            };
            let fewest = parameters.iter().filter(|name| !name.ends_with('?')).count();
            // Without options, these do a whole job of their usual size.
            let is_long = ["bootstrap", "simulate_paths", "fit", "specification_search"]
                .contains(&name.as_str());
            for _ in 0..if ENDLESS.contains(&name.as_str()) || parameters.is_empty() {
                1
            } else {
                2 * effort
            } {
                let count = if is_long {
                    parameters.len()
                } else {
                    random.random_range(fewest..=parameters.len())
                };
                let argument = |_| {
                    *[HOSTILE, PLAUSIBLE].choose(&mut random).unwrap().choose(&mut random).unwrap()
                };
                let arguments: Vec<&str> = (0..count).map(argument).collect();
                let arguments = if *name == "sleep" { vec!["0 / 0"] } else { arguments };
                entries.push(format!("{head}({})", arguments.join(", ")));
            }
        }
    }
    survive(&Folder::new(), &entries);
}
