//! `cargo bench`: likelihoods and fits on the bundled Treasury sample, and reading, on one thread.

use jiff::ToSpan;
use spreadlab::Interpreter;

const SETUP: &str = r#"
    let yields = sample_data("treasury_par_monthly").par_to_zero();
    let model = afns(#{ kp: "* 0 0; * * *; 0 0 *" });
    let fit = model.fit(yields, #{ starts: 1 });
"#;

#[divan::bench(sample_count = 10, args = [
    "fit.model.loglik(yields)",
    "model.fit(yields, #{ starts: 1 }).loglik",
    "model.fit(yields).loglik",
    "fit.with_errors(\"sandwich\").loglik",
])]
fn script(bencher: divan::Bencher, code: &str) {
    let mut interpreter = Interpreter::new().expect("the library compiles");
    interpreter.eval("setup", SETUP).expect("the setup runs");
    bencher.bench_local(|| interpreter.eval("bench", code).expect("the job runs"));
}

/// A file of made-up rates at 100 maturities.
#[divan::bench(sample_count = 5, args = [1_500, 15_000])]
fn read_rows(bencher: divan::Bencher, rows: i32) {
    let mut text: String = (1..=100).fold("date".into(), |line, j| format!("{line},{j}m"));
    for row in 0..rows {
        text += format!("\n{}", jiff::civil::date(1960, 1, 1) + row.days()).as_str();
        text.extend((1..=100).map(|j| format!(",{:.4}", f64::from(row * j % 9973) / 1000.0)));
    }
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    std::fs::write(file.path(), text).expect("the file is written");
    let code = format!("read_panel({:?}).rows", file.path());
    let mut interpreter = Interpreter::new().expect("the library compiles");
    bencher.bench_local(|| interpreter.eval("bench", &code).expect("the file is read"));
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("no pool exists yet");
    divan::main();
}
