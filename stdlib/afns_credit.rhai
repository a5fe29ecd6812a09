//! The joint model of Treasury yields and credit spreads (Christensen and Lopez, section 4.2).

/// The joint model of Treasury yields and credit spreads of Christensen and Lopez (section 4.2). It
/// is AFNS with two credit factors that all ratings share. The factors are credit_level,
/// credit_slope, level, slope and curvature, in that order.
///
/// Options:
/// - `ratings`: the names of the credit curves; by default only A
/// - `benchmark`: the rating that sets the scale of the credit factors; A if there is one, else the
///   first
/// - `kp`: as for `afns`, or a case of the paper: "level_independent", "no_feedback",
///   "preferred_1", "preferred_2", "preferred_3", "misspecified_1" or "misspecified_2"
/// - `credit_curvature`: true adds the appendix's sixth factor, last; in the paper's cases it moves
///   on its own
/// - `initial_horizon`: builds the first date's covariance over that many years
///
/// Returns: `model`
///
/// ```rhai
/// print(afns_credit(#{ ratings: ["BBB", "A"], kp: "preferred_3" }));
/// ```
fn afns_credit(options) {
    let options = with_defaults(options, #{
        ratings: ["A"], benchmark: (), kp: "diagonal", credit_curvature: false, initial_horizon: (),
    });
    let ratings = options.ratings;
    if type_of(ratings) != "array" || ratings.is_empty() || ratings.some(|r, i| ratings.index_of(r) != i) {
        throw `ratings must be an array of different names, such as ["BBB", "A"]`;
    }
    let benchmark = options.benchmark ?? if "A" in ratings { "A" } else { ratings[0] };
    if benchmark !in ratings {
        throw `the benchmark "${benchmark}" is not among the ratings ${ratings}`;
    }

    let names = ["credit_level", "credit_slope", "level", "slope", "curvature"];
    if options.credit_curvature {
        names.push("credit_curvature");
    }
    let x = names.map(|name| factor(name));
    let means = [0.01, -0.003, 0.05, -0.015, -0.01, 0];
    let vols = [0.003, 0.005, 0.007, 0.01, 0.025, 0.01];
    let theta = names.map(|name, i| param(`theta_${name}`, means[i]));
    let kp = param_matrix("kp", names.len(), options.kp, paper_patterns(options.credit_curvature));

    let lambda = positive("lambda", 0.5);
    let lambda_credit = positive("lambda_credit", 0.5);
    let hump = if options.credit_curvature { x[5] } else { 0 };
    let q = [0, lambda_credit * (hump - x[1]), 0, lambda * (x[4] - x[3]), -lambda * x[4], -lambda_credit * hump];

    let pattern = if type_of(options.kp) == "string" { options.kp } else { "custom" };
    let model = affine_model(`AFNS credit, kp ${pattern}`);
    for (name, i) in names {
        let p = 0;
        for j in 0..names.len() {
            p += kp[i][j] * (theta[j] - x[j]);
        }
        model = model.dynamics(x[i], #{ p: p, q: q[i], vol: positive(`sigma_${name}`, vols[i]) });
    }
    model = model.short_rate(x[2] + x[3]).initial_horizon(options.initial_horizon);
    let symbols = #{ lambda_credit: "lambda^S" };
    for (name, i) in names {
        symbols[name] = ["L^S", "S^S", "L", "S", "C", "C^S"][i];
    }
    model = model.symbols(symbols);

    for rating in ratings {
        let spread = param(`alpha_level_${rating}`, 0) * x[2] + param(`alpha_slope_${rating}`, 0) * x[3];
        spread += if rating == benchmark {
            x[0] + x[1]
        } else {
            param(`alpha_credit_level_${rating}`, 1) * x[0] + param(`alpha_credit_slope_${rating}`, 1) * x[1]
                + param(`alpha0_${rating}`, 0)
        };
        model = model.credit(rating, spread).noise(rating, positive("noise_spread", 0.001));
    }
    model
}

fn afns_credit() {
    afns_credit(#{})
}

/// The restrictions of section 6.2. Cases I and IV are "full" and "diagonal".
private fn paper_patterns(has_sixth) {
    let patterns = #{
        level_independent: "* * 0 * *; * * 0 * *; 0 0 * 0 0; * * 0 * *; * * 0 * *",
        no_feedback:       "* * * * *; * * * * *; 0 0 * * *; 0 0 * * *; 0 0 * * *",
        preferred_1:       "* * 0 * *; * * 0 * *; 0 0 * 0 0; * * * * *; * * 0 0 *",
        preferred_2:       "* * 0 * *; * * 0 * *; 0 0 * 0 0; * 0 * * *; 0 * 0 0 *",
        preferred_3:       "0 0 0 * *; * * 0 * *; 0 0 * 0 0; * 0 * * *; 0 * 0 0 *",
        misspecified_1:    "* * 0 * *; * * 0 * *; 0 0 * 0 0; 0 0 * * *; 0 * 0 0 *",
        misspecified_2:    "* * 0 * *; * * 0 * *; 0 0 * 0 0; * 0 * * *; 0 0 0 0 *",
    };
    // A sixth factor moves on its own.
    if has_sixth {
        for name in patterns.keys() {
            patterns[name].replace(";", " 0;");
            patterns[name] += " 0; 0 0 0 0 0 *";
        }
    }
    patterns
}
