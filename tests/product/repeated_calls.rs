//! `loglik` and `filter` keep their sample and compiled model, which must never outlive a change.

use crate::support::{YIELDS, number, refused};

const MODEL: &str = "let model = afns().at(#{ noise_3m: 0.001 }).fix(#{ lambda: 0.6 }); \
                     let data = yields.between(\"2000\", \"2003\");";

#[test]
fn a_call_gives_what_it_would_without_the_one_before() {
    let calls = [
        "model.at(#{ sigma_level: 0.02, noise_10y: 0.003 }).loglik(data)",
        "model.at(#{ lambda: 0.7 }).loglik(data)",
        "model.free(\"lambda\").at(#{ lambda: 0.7 }).loglik(data)",
        "model.convexity(false).loglik(data)",
        "model.lower_bound(0.01).loglik(data)",
        "model.quoted(\"riskfree\", \"par\").loglik(data)",
        "model.noise(\"riskfree\", 0.002).loglik(data)",
        "model.loglik(data, #{ dt: 0.1 })",
        "model.loglik(data, #{ initial_horizon: 1 })",
        "model.loglik(data * 1.01)",
        "model.loglik(data.between(\"2001\", \"2003\"))",
    ];
    let first = number(&format!("{YIELDS} {MODEL} model.loglik(data)"));
    for call in calls {
        let alone = number(&format!("{YIELDS} {MODEL} {call}"));
        assert_ne!(alone, first, "{call}");
        assert_eq!(
            number(&format!("{YIELDS} {MODEL} model.loglik(data); {call}")),
            alone,
            "{call}"
        );
        assert_eq!(
            number(&format!("{YIELDS} {MODEL} {call}; model.loglik(data)")),
            first,
            "{call}"
        );
    }
}

#[test]
fn values_outside_the_model_are_still_refused() {
    let code = "model.loglik(data); model.at(#{ kp11: -1 }).loglik(data)";
    refused(&format!("{YIELDS} {MODEL} {code}"), "not stationary");
}
