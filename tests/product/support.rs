use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use spreadlab::Interpreter;
use tempfile::TempDir;

/// Defines `yields`: the bundled Treasury sample from 1995 to 2007, as zero rates.
pub const YIELDS: &str =
    r#"let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();"#;

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn eval(code: &str) -> Result<Option<String>, spreadlab::Error> {
    Interpreter::new()?.eval("test", code)
}

/// The printed value of a script that must succeed.
#[track_caller]
pub fn run(code: &str) -> String {
    match eval(code) {
        Ok(value) => value.unwrap_or_default(),
        Err(error) => panic!("{error}"),
    }
}

/// Runs a script that may use [`YIELDS`].
#[track_caller]
pub fn on_yields(code: &str) -> String {
    run(&format!("{YIELDS} {code}"))
}

#[track_caller]
pub fn number(code: &str) -> f64 {
    run(code).parse().unwrap()
}

/// The whole error of a script that must fail.
#[track_caller]
pub fn failure(code: &str) -> String {
    match eval(code) {
        Ok(value) => panic!("`{code}` gave {value:?} instead of an error"),
        Err(error) => error.to_string(),
    }
}

/// The script must fail, with `cause` in the message rather than in the quoted source.
#[track_caller]
pub fn refused(code: &str, cause: &str) {
    let error = failure(code);
    assert!(error.lines().next().unwrap().contains(cause), "expected `{cause}` in:\n{error}");
}

/// A temporary folder of files.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    /// The path as a string literal of a script.
    pub fn literal(&self, name: &str) -> String {
        format!("{:?}", self.root().join(name))
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.root().join(name)).unwrap()
    }

    /// Returns the path as a string literal.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.root().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self.literal(name)
    }
}

/// The folder of data that may not be shipped with the project.
pub fn data_folder() -> PathBuf {
    std::env::var_os("SPREADLAB_DATA").expect("SPREADLAB_DATA must name the data folder").into()
}

/// A path in the data folder as a string literal.
pub fn data(name: &str) -> String {
    format!("{:?}", data_folder().join(name))
}

/// A file of figures from independent programs, kept beside the data folder.
pub fn reference(name: &str) -> serde_json::Value {
    let path = data_folder().join("../reference").join(name);
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Figures from independent programs that rest on no data, and so are kept with the tests.
pub fn known_figures(name: &str) -> serde_json::Value {
    serde_json::from_slice(&std::fs::read(Path::new("tests/reference").join(name)).unwrap())
        .unwrap()
}

/// Defines `recovers(fit, truth, sharp)`. Every free parameter must lie within four of its standard
/// errors of the truth. That alone would pass a wild estimate with a wild error, so those named in
/// `sharp` must also lie within 15%, with errors below 12%.
pub const RECOVERS: &str = "fn recovers(fit, truth, sharp) {
    assert(fit.converged && fit.on_bound == [], fit);
    for name in truth.param_names.filter(|name| name in fit.params && name !in fit.fixed) {
        let gap = (fit.params[name] - truth.params[name]) / fit.errors[name];
        assert(gap.abs() < 4, `${name} is ${gap} errors off`);
    }
    for name in sharp {
        let ratios = [fit.params[name], fit.errors[name]].map(|x| x / truth.params[name]);
        assert(abs(ratios[0] - 1) < 0.15 && abs(ratios[1]) < 0.12, `${name}: ${ratios} of the truth`);
    }
}
/// The fit beats the truth, but by no more than a chi-squared law allows.
fn is_as_likely(fit, truth) {
    let ratio = 2 * (fit.loglik - truth.loglik(fit.data));
    assert(ratio > -1e-3 && ratio < fit.free_params + 4 * sqrt(2 * fit.free_params), `likelihood ratio ${ratio}`);
}";
