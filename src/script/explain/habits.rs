//! What people bring from R, Python and MATLAB, and what to write in its place.

use rhai::{LexError, ParseErrorType};

use super::terms::{FOR_HINT, Place};

const MAP_HINT: &str = "a map is written #{ key: value }";

const FUNCTIONS: [(&[&str], &str); 22] = [
    (&["read_csv", "read_excel", "read_table", "readtable", "csvread"], "read_panel(path)"),
    (&["to_csv", "write_csv", "writetable", "savefig", "write"], "save(value, path)"),
    (&["length", "size", "numel"], ".len(), or a panel's .rows"),
    (&["nrow"], ".rows"),
    (&["cat", "disp", "display", "println", "show"], "print(value)"),
    (&["c", "list"], "[a, b, c]"),
    (&["std"], ".sd()"),
    (&["eye"], "identity(size)"),
    (&["inv"], ".inverse()"),
    (&["det"], ".determinant()"),
    (&["chol"], ".cholesky()"),
    (&["eig", "eigvals"], ".eigenvalues() or .eigen()"),
    (&["kron"], ".kronecker(other)"),
    (&["cbind", "rbind"], "hstack([a, b]) or vstack([a, b])"),
    (&["fzero", "uniroot", "brentq"], "find_root(function, from, to)"),
    (&["quad", "integral"], "integrate(function, from, to)"),
    (&["optim", "fminsearch", "fminunc", "fmincon"], "minimize(function, start)"),
    (&["pdf", "pmf"], "a law's .density(x)"),
    (&["pnorm", "qnorm", "normcdf", "norminv"], "normal().cdf(x) or normal().quantile(p)"),
    (&["lm"], "ols(y, x)"),
    (&["head", "tail"], ".between(first, last)"),
    (&["help", "doc"], "`help NAME` in the REPL, or `spreadlab doc NAME`"),
];

const CONSTANTS: [(&[&str], &str); 5] = [
    (&["True", "TRUE"], "true"),
    (&["False", "FALSE"], "false"),
    (&["None", "NULL", "NA", "NaN", "nan"], "() for a missing value"),
    (&["pi"], "PI()"),
    (&["Inf", "inf"], "1 / 0"),
];

fn look_up(table: &[(&[&str], &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(names, _)| names.contains(&name)).map(|&(_, ours)| ours)
}

pub(super) fn function(name: &str) -> Option<&'static str> {
    look_up(&FUNCTIONS, name)
}

pub(super) fn constant(name: &str) -> Option<&'static str> {
    look_up(&CONSTANTS, name)
}

pub(super) fn of_syntax(error: &ParseErrorType, place: &Place) -> String {
    let (before, after) = (place.before.trim_end(), place.after);
    let word = after.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let wants =
        |token: &str| matches!(error, ParseErrorType::MissingToken(wanted, _) if wanted == token);
    let last_word = before.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let hint = match error {
        ParseErrorType::BadInput(LexError::MalformedChar(_)) => "text takes double quotes",
        ParseErrorType::MismatchedType(wanted, _) if wanted.contains("iterable") => FOR_HINT,
        _ if after.starts_with('#') && !after.starts_with("#{") => "a comment begins with //",
        _ if after.starts_with("<-") => {
            return "`<-` does not assign; write let name = value;".into();
        }
        _ if after.starts_with('=') && wants(",") => {
            "options go in one map, as in f(x, #{ seed: 1 })"
        }
        _ if after.starts_with('=') && wants(":") => MAP_HINT,
        _ if after.starts_with(':') && wants(";") && before.contains('{') => MAP_HINT,
        _ if ["and", "or"].contains(&word) || last_word == "not" => {
            "write &&, || and ! for and, or and not"
        }
        _ if ["def", "function"].contains(&last_word) => "a function is written fn name(x) { ... }",
        _ if wants(";") && place.before[before.len()..].contains('\n') => {
            return "the line before this one must end with `;`".into();
        }
        _ => return error.to_string(),
    };
    format!("{error}\n{hint}")
}
