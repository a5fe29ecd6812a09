//! `cargo bench`: likelihoods and fits on the bundled Treasury sample, on one thread.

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

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("no pool exists yet");
    divan::main();
}
