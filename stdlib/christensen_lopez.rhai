//! The estimates that Christensen and Lopez (2012) print in their tables 12 and 16.

/// The joint model at its printed estimates for "industrials", "financials", "banks" or
/// "utilities". It is `afns_credit` in the case preferred_3.
///
/// The level factor all but has a unit root, so the first date's covariance builds over 10 years,
/// as in the paper. The paper prints no noise levels: those of the yields are the RMSEs of its
/// Table 7, and that of the spreads is 10 bp, the typical RMSE of its Table 17.
///
/// Returns: `model`
///
/// ```rhai
/// let model = christensen_lopez("banks");
/// print(model.spread("BBB", [1, 5, 10], model.long_run_mean));
/// ```
fn christensen_lopez(sector) {
    let printed = printed_estimates().get(sector);
    if printed == () {
        throw `unknown sector "${sector}". Known: ${printed_estimates().keys()}`;
    }
    let values = #{
        lambda: printed.lambda[0], lambda_credit: printed.lambda[1], noise_spread: 10e-4,
        noise_3m: 10.91e-4, noise_6m: 0, noise_1y: 6.40e-4, noise_2y: 4.21e-4,
        noise_3y: 0, noise_5y: 3.56e-4, noise_7y: 2.52e-4, noise_10y: 12.68e-4,
    };
    for (entry, k) in [14, 15, 21, 22, 24, 25, 33, 41, 43, 44, 45, 52, 55] {
        values[`kp${entry}`] = printed.kp[k];
    }
    for (name, k) in ["credit_level", "credit_slope", "level", "slope", "curvature"] {
        values[`theta_${name}`] = printed.theta[k];
        values[`sigma_${name}`] = printed.sigma[k];
    }
    let loadings = ["alpha_level", "alpha_slope", "alpha_credit_level", "alpha_credit_slope", "alpha0"];
    for row in printed.alpha {
        for k in 1..row.len() {
            values[`${loadings[k - 1]}_${row[0]}`] = row[k];
        }
    }
    afns_credit(#{ ratings: printed.alpha.map(|row| row[0]), kp: "preferred_3", initial_horizon: 10 })
        .at(values)
        .named(`Christensen and Lopez, US ${sector}`)
}

private fn printed_estimates() {
    #{
        industrials: #{
            kp: [
                -0.03630, -0.06448, 1.608, 1.985, -0.1482, -0.1072, 5.38e-8,
                1.957, 1.610, 0.6489, -0.6633, -4.538, 1.382,
            ],
            theta: [0.002271, -0.004512, 0.07657, -0.03945, -0.005578],
            sigma: [0.001565, 0.002681, 0.004141, 0.006840, 0.02648],
            lambda: [0.4985, 0.4435],
            alpha: [
                ["BBB", -0.01062, -0.2740, 1.492, 1.530, 0.002856],
                ["A", 0.02917, -0.1348],
                ["AA", 0.006656, -0.08676, 0.6851, 0.7489, 0.001080],
                ["AAA", -0.0003272, -0.07147, 0.6105, 0.6982, 0.001303],
            ],
        },
        financials: #{
            kp: [
                -0.1233, 0.001931, 3.395, 3.271, -0.4002, -0.2643, 8.95e-8,
                2.239, 1.468, 0.6599, -0.5508, -5.408, 2.247,
            ],
            theta: [0.006013, -0.005234, 0.07400, -0.02368, -0.00005984],
            sigma: [0.002637, 0.003825, 0.004417, 0.007313, 0.02725],
            lambda: [0.5458, 0.5290],
            alpha: [
                ["BBB+", -0.02191, -0.2164, 2.012, 1.268, -0.004112],
                ["A", 0.002127, -0.1717],
                ["AA", -0.03461, -0.1453, 0.7951, 0.8835, 0.002468],
                ["AAA", -0.05191, -0.1387, 0.6490, 0.7899, 0.003664],
            ],
        },
        banks: #{
            kp: [
                -0.06058, -0.07803, 2.942, 2.721, -0.4741, -0.1739, 3.71e-7,
                1.753, 1.391, 0.6090, -0.6044, -4.580, 1.946,
            ],
            theta: [0.006119, -0.006896, 0.07683, -0.03391, -0.004220],
            sigma: [0.001687, 0.002704, 0.004407, 0.007138, 0.02759],
            lambda: [0.5105, 0.5554],
            alpha: [
                ["BBB", -0.02581, -0.2658, 1.210, 1.165, -0.0003142],
                ["A", -0.02290, -0.2048],
                ["AA", -0.01377, -0.1750, 0.8648, 0.9005, -0.0002333],
            ],
        },
        utilities: #{
            kp: [
                -0.06565, -0.06893, 1.220, 1.502, -0.004154, -0.1005, 9.26e-9,
                1.857, 1.384, 0.7133, -0.6503, -5.081, 1.691,
            ],
            theta: [0.004722, -0.003676, 0.07753, -0.03411, -0.003717],
            sigma: [0.001658, 0.002695, 0.004538, 0.007286, 0.02792],
            lambda: [0.5189, 0.5215],
            alpha: [
                ["BBB", -0.003205, -0.2221, 1.315, 1.467, 0.001230],
                ["A", 0.01512, -0.1048],
            ],
        },
    }
}
