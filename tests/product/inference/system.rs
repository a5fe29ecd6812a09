//! The matrices of a model, and what the filter knows on each date.

use super::THREE_FACTORS;
use crate::support::{refused, run};

/// The textbook's filter takes a date's cells at once, and its smoother inverts the predictions.
#[test]
fn a_filter_written_on_the_system_gives_the_same_likelihood_innovations_and_covariances() {
    run(&format!(
        r#"{THREE_FACTORS}
        fn same(a, b, tolerance) {{
            for (row, i) in a.to_array() {{ assert_close(row, b.to_array()[i], tolerance); }}
        }}
        let s = filtered.system;
        let innovations = filtered.innovations; let standardised = filtered.standardised_innovations;
        let x = s.initial_mean; let p = s.initial_covariance; let loglik = 0; let covariances = [];
        for date in data.dates {{
            let seen = data.columns.filter(|name| data.value(date, name) != ());
            let pick = matrix(seen.map(|name| data.columns.map(|other| if other == name {{ 1 }} else {{ 0 }})));
            let cells = |panel| vector(seen.map(|name| panel.value(date, name)));
            let z = pick * s.loadings;
            let v = cells.call(data) - pick * s.constant - z * x;
            let f = z * p * z.transpose() + pick * s.noise_covariance * pick.transpose();
            let root = ((f + f.transpose()) / 2).cholesky();
            same(v, cells.call(innovations), 1e-12);
            same(f, filtered.innovation_covariance(date), 1e-14);
            same(root.solve(v), cells.call(standardised), 1e-8);
            for (e, i) in root.solve(v).to_array() {{ loglik -= (ln(2 * PI()) + e * e) / 2 + ln(root.value(i, i)); }}
            let gain = p * z.transpose() * f.inverse();
            x = s.transition_constant + s.transition * (x + gain * v);
            p = p - gain * z * p;
            p = (p + p.transpose()) / 2;
            same(p, filtered.factor_covariance(date), 1e-14);
            covariances.push(p);
            p = s.transition * p * s.transition.transpose() + s.shock_covariance;
        }}
        assert_close(loglik, filtered.loglik, 1e-7);
        let smoothed = covariances[-1];
        for t in range(data.rows - 2, -1, -1) {{
            let ahead = s.transition * covariances[t] * s.transition.transpose() + s.shock_covariance;
            let back = covariances[t] * s.transition.transpose() * ahead.inverse();
            smoothed = covariances[t] + back * (smoothed - ahead) * back.transpose();
            same(smoothed, filtered.smoothed_covariance(data.dates[t]), 1e-13);
        }}"#
    ));
}

#[test]
fn the_matrices_are_those_of_the_equations() {
    run(
        r#"let model = afns(#{ kp: "full", vol: "triangular" }).at(#{ kp21: 0.3, lambda: 0.4, sigma31: -0.002 });
        assert(model.kq.to_array() == [[0, 0, 0], [0, 0.4, -0.4], [0, 0, 0.4]]);
        assert(model.kp.value("slope", "level") == 0.3 && model.volatility.to_array()[2] == [-0.002, 0, 0.025]);
        assert_close(model.kp.solve(model.constant_p).to_array(), [0.05, -0.015, -0.01], 1e-14);
        assert_close(vasicek().constant_q.to_array(), [0.2 * 0.04 + 0.2 * 0.01], 1e-15);
        assert_close(cir().volatility.value(0, 0), cir().params.sigma, 1e-15);
        for rho in [0.6, 1] {
            let x = factor("x"); let y = factor("y");
            let linked = affine_model("two").dynamics(x, #{ p: -x, q: -x, vol: 0.01 })
                .dynamics(y, #{ p: -y, q: -y, vol: 0.02 }).correlation(x, y, rho).short_rate(x + y);
            assert_close(linked.volatility.to_array()[1], [0.02 * rho, 0.02 * sqrt(1 - rho ** 2)], 1e-15);
        }"#,
    );
}

#[test]
fn a_date_outside_the_sample_is_refused() {
    refused(
        &format!("{THREE_FACTORS} filtered.factor_covariance(\"1999-01-01\")"),
        "no row for 1999-01-01",
    );
}
