//! Copulas, the market's legs, real books, implied correlations and sensitivities.

mod books;
mod copula;
mod implied;
mod legs;
mod published;
mod sensitivities;

/// Defines `curves`, of made-up quotes; `terms`; and `market`, the option for the market's legs.
const CURVES: &str = r#"
    let curve = |short, long, recovery| credit_curve("2024-03-20", #{ "1y": short, "3y": long }, #{ discount: 0.03, recovery: recovery });
    let curves = credit_curves(#{
        Acme: curve.call(0.02, 0.03, 0.4), Bolt: curve.call(0.06, 0.05, 0.25),
        Core: curve.call(0.03, 0.04, 0.4), Dune: curve.call(0.09, 0.1, 0.35),
    });
    let terms = #{ maturity: 3, discount: 0.03 };
    let market = #{ legs: "market" };"#;

/// Compares a simulation of `pool` with its exact law, on each function of a result in `contracts`.
const AGREE: &str = "
    let simulated = pool.simulate(#{ paths: 40000, seed: 3 });
    let exact = pool.exact();
    for law in [|r| r.defaults, |r| r.loss] {
        let ours = law.call(simulated);
        let theirs = law.call(exact);
        assert_close(ours.mean, theirs.mean, 4 * ours.errors.mean);
        assert_close(ours.sd, theirs.sd, 4 * ours.errors.sd);
    }
    assert_close(simulated.pv_loss.mean, exact.pv_loss.mean, 4 * simulated.pv_loss.errors.mean);
    for contract in contracts {
        let ours = contract.call(simulated);
        let theirs = contract.call(exact);
        assert(theirs.premium > 0);
        for figure in [|p| [p.premium, p.errors.premium], |p| [p.annuity, p.errors.annuity], |p| [p.expected_loss, p.errors.expected_loss]] {
            assert_close(figure.call(ours)[0], figure.call(theirs)[0], 4 * figure.call(ours)[1]);
        }
    }";
