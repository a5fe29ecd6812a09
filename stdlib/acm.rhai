//! Adrian, Crump and Moench (2013), "Pricing the term structure with linear regressions".
//!
//! Time is in months. The factors X and the log excess return of a bond of n months follow
//!
//!     X(t+1) = μ + Φ X(t) + v(t+1),                          var v = Σ,
//!     rx(t+1) = β′ (λ0 + λ1 X(t)) − (β′Σβ + σ²) / 2 + β′ v(t+1) + e(t+1),    var e = σ².
//!
//! With the one-month rate δ0 + δ1′ X, a bond's log price is A(n) + B(n)′ X, where
//!
//!     A(n) = A(n−1) + B(n−1)′ (μ − λ0) + (B(n−1)′ Σ B(n−1) + σ²) / 2 − δ0,
//!     B(n)′ = B(n−1)′ (Φ − λ1) − δ1′.

/// Term premia by the three regressions of Adrian, Crump and Moench (2013). `curve` is a panel of
/// zero yields without gaps, with a row for every month and a column for every month of maturity
/// from 1m on, such as `.svensson_yields(...)` makes.
///
/// The result prints, plots and saves. Its panels are `fitted`, `risk_neutral`, `term_premium`,
/// `factors` and, for the longest maturity, `decomposition`. The prices of risk are
/// `lambda0` and `lambda1`, and together `prices_of_risk`. These and `mu`, `phi`, `sigma`, `beta`,
/// `delta0`, `delta1` and `return_variance` are per month, for factors with variance 1. The table
/// `pricing_errors` describes `curve - result.fitted`.
///
/// Options:
/// - `factors` (5): how many principal components of the yields from 3m on
/// - `returns`: the maturities whose excess returns are used, in years or as labels; by default 6m
///   and each whole year, as in the New York Fed's series
/// - `zero_mean` (true): whether μ is set to zero, as in that series
///
/// Returns: `bundle`
///
/// ```rhai
/// let months = []; for m in 1..=60 { months.push(m / 12); }
/// let simulated = afns().noise("riskfree", 0.00001).simulate(#{ periods: 120, frequency: "monthly", maturities: months });
/// print(acm(simulated.data.riskfree, #{ factors: 3 }));
/// ```
fn acm(curve, options) {
    let options = with_defaults(options, #{ factors: 5, returns: (), zero_mean: true });
    let k = factor_count(options.factors);
    if type_of(options.zero_mean) != "bool" { throw "`zero_mean` must be true or false"; }
    let y = monthly_yields(curve, k);
    let held = months_held(options.returns, curve, k);

    // Step 1: the factors, and their autoregression.
    let x = components(y.slice((), 2..), k);
    let before = hstack([1, x.slice(0..-1)]);
    let autoregression = before.least_squares(x.slice(1..));
    let phi = autoregression.slice(1..).transpose();
    let mu = if options.zero_mean { zeros(k) } else { autoregression.row(0) };
    let v = x.slice(1..) - before * vstack([mu.transpose(), phi.transpose()]);
    let sigma = v.covariance();

    // Step 2: excess returns on a constant, the lagged factors and the shocks.
    let log_prices = |rows, months| y.slice(rows, months.map(|n| n - 1)) * diagonal(months) / -12;
    let rate = y.column(0) / 12;
    let excess = log_prices.call(1.., held.map(|n| n - 1)) - log_prices.call(0..-1, held)
        - rate.slice(0..-1) * ones(1, held.len());
    let regressors = hstack([before, v]);
    let slopes = regressors.least_squares(excess);
    let variance = (excess - regressors * slopes).norm() ** 2 / (excess.rows * excess.columns);
    let beta = slopes.slice(k + 1..).transpose();

    // Step 3: the prices of risk, from the cross-section of those coefficients.
    let lambda0 = beta.least_squares(slopes.row(0) + convexity(beta, sigma, variance));
    let lambda1 = beta.least_squares(slopes.slice(1..=k).transpose());

    let state = hstack([1, x]);
    let delta = state.least_squares(rate);
    let priced = loadings(mu - lambda0, phi - lambda1, sigma, variance, delta, y.column_names);
    let neutral = loadings(mu, phi, sigma, variance, delta, y.column_names);

    let names = x.column_names;
    let square = #{ row_names: names, column_names: names };
    let rates = #{ dates: curve, shown_in: "percent" };
    as_result(#{
        fitted: (state * priced).to_panel(rates),
        risk_neutral: (state * neutral).to_panel(rates),
        term_premium: (state * (priced - neutral)).to_panel(rates),
        factors: x.to_panel(#{ dates: curve }),
        lambda0: vector(lambda0, #{ names: names }), lambda1: matrix(lambda1, square),
        mu: vector(mu, #{ names: names }), phi: matrix(phi, square), sigma: matrix(sigma, square),
        beta: matrix(beta, #{ row_names: curve.select(held.map(|n| n / 12)).columns, column_names: names }),
        delta0: delta[0], delta1: vector(delta.slice(1..), #{ names: names }),
        return_variance: variance,
    }, curve, x.slice([0, -1]).row_names, options.zero_mean)
}

fn acm(curve) {
    acm(curve, #{})
}

/// The first principal components, each with variance 1 and a positive mean loading.
private fn components(y, k) {
    let eigen = y.covariance().eigen(#{ count: k });
    if eigen.values[k - 1] <= 1e-13 * eigen.values[0] {
        throw `the yields move with fewer than ${k} factors; give a smaller "factors"`;
    }
    let signs = eigen.vectors.column_sums().map(|sum| if sum < 0 { -1 } else { 1 });
    let scores = y * (eigen.vectors * diagonal(signs.divided_by(eigen.values.sqrt())));
    let names = [];
    for j in 1..=k { names.push(`pc${j}`); }
    matrix(scores.centred(), #{ column_names: names })
}

/// (b′Σb + σ²) / 2 for each row b′.
private fn convexity(b, sigma, variance) {
    ((b * sigma).times(b).row_sums() + variance) / 2
}

/// The recursion for A and B. Each column of the result is a yield's constant and its loadings.
private fn loadings(mu, phi, sigma, variance, delta, maturities) {
    // B(n)′ = −δ1′ (I + Φ + … + Φⁿ⁻¹). Each round doubles the number of terms.
    let terms = -delta.slice(1..).transpose();
    let power = phi;
    while 2 * terms.rows < maturities.len() {
        terms = vstack([terms, terms * power]);
        power *= power;
    }
    let b = vstack([terms, terms.slice(0..maturities.len() - terms.rows) * power]).cumulative_sum();
    let earlier = b.slice(0..-1);
    let a = (vstack([0, earlier * mu + convexity(earlier, sigma, variance)]) - delta[0]).cumulative_sum();
    let years = ones(b.rows).cumulative_sum() / 12;
    matrix(hstack([a, b]).divided_by(-years * ones(1, b.columns + 1)).transpose(), #{ column_names: maturities })
}

// The rest checks the input and presents the result.

private fn factor_count(k) {
    if type_of(k) !in ["i64", "f64"] || k != round(k) || k < 1 || k > 100 {
        throw "`factors` must be a whole number from 1 to 100";
    }
    to_int(k + 0.0)
}

private fn monthly_yields(curve, k) {
    if type_of(curve) != "panel" { throw `give a panel of zero yields, not a value of type ${type_of(curve)}`; }
    check_months(curve, max(2 * k + 3, 24));
    check_maturities(curve, k);
    try { return curve.to_matrix(); } catch (error) {
        throw `${error.split(";")[0]}; take a part without gaps by .between(first, last) or .without(columns)`;
    }
}

private fn check_months(curve, fewest) {
    if curve.rows < fewest { throw `the sample is too short: it needs ${fewest} months, and has ${curve.rows}`; }
    if curve.frequency != "monthly" {
        throw `the dates are ${curve.frequency}, not monthly; .resample("monthly") takes the ends of months from finer data`;
    }
    let dates = curve.dates;
    let month = |date| { let parts = date.split("-"); 12 * parse_int(parts[0]) + parse_int(parts[1]) };
    let first = month.call(dates[0]);
    if month.call(dates[-1]) - first != dates.len() - 1 {
        let gap = dates.index_of(|date, t| month.call(date) - first != t);
        throw `the months have a gap between ${dates[gap - 1]} and ${dates[gap]}; take a part without one by .between(first, last)`;
    }
}

private fn check_maturities(curve, k) {
    let maturities = curve.maturities;
    let count = maturities.len();
    let problem = if count < curve.columns.len() { `the column "${curve.columns[-1]}"` };
    if count > 0 && vector(maturities) != ones(count).cumulative_sum() / 12 {
        let j = maturities.index_of(|years, j| years != (j + 1) / 12);
        problem = `${curve.columns[j]} in the place of ${j + 1}m`;
    }
    if problem != () {
        throw `the curve needs just a maturity for every month from 1m on, but has ${problem}; `
            + ".svensson_yields(maturities) makes them from a curve's parameters";
    }
    if count < k + 2 { throw `the curve needs ${k + 2} maturities or more, and has ${count}`; }
}

/// The maturities of the bonds whose returns are used, in months.
private fn months_held(returns, curve, k) {
    let longest = curve.columns.len();
    let held = if longest < 6 { [] } else { [6] };
    for years in 1..=div(longest, 12) { held.push(12 * years); }
    if returns != () {
        try { held = curve.select(returns).maturities.map(|years| to_int(round(12 * years))); } catch {
            throw `"returns" must be different maturities of the curve, in years or as labels such as "6m", `
                + `up to ${curve.columns[-1]}; found ${returns}`;
        }
    }
    if 1 in held { throw `"returns" cannot include 1m, which has no excess return`; }
    if held.len() < k {
        throw `${k} factors need the returns of at least ${k} maturities, not ${held.len()}; give more "returns" or fewer "factors"`;
    }
    held
}

private fn as_result(parts, curve, ends, zero_mean) {
    let longest = curve.maturities[-1];
    let panels = [];
    for name in ["fitted", "risk_neutral", "term_premium"] { panels.push(parts[name].select(longest).prefix(name)); }
    parts.decomposition = panels[0].join(panels.extract(1));
    let prices = matrix(hstack([parts.lambda0, parts.lambda1]), #{ column_names: ["lambda0"] + parts.factors.columns });
    parts.prices_of_risk = prices.table.titled("Prices of risk per month: λ0, then λ1 by factor");
    let shown = [1, 2, 3, 5, 7, 10].filter(|years| years < longest) + [longest];
    parts.pricing_errors = (curve.select(shown) - parts.fitted.select(shown)).shown_in("bp").summary()
        .select(["series", "mean", "sd", "min", "max"]).titled("Yields less fitted yields");

    let worst = parts.pricing_errors.sort_by(|row| hypot(row.mean, row.sd)).row_at(-1);
    let miss = to_int(round(1e4 * min(hypot(worst.mean, worst.sd), 1e9)));
    let warnings = curve.warnings;
    if miss > 20 {
        warnings.push(`acm: the fitted ${worst.series} yield misses by ${miss} bp, so do not rely on the premia; `
            + `check the yields' units, or try other "factors" or "returns"`);
    }
    if parts.phi.eigenvalues().some(|z| z.modulus >= 1) {
        warnings.push("acm: the factors' autoregression is explosive, so the expected rates never settle");
    }
    let title = `ACM, ${ends[0]} to ${ends[1]}. Factors: ${parts.phi.rows}; returns: ${parts.beta.rows}; `
        + if zero_mean { "μ set to 0" } else { "μ estimated" };
    bundle(title, parts, #{ show: ["prices_of_risk", "pricing_errors"], plot: "decomposition", warnings: warnings })
}
