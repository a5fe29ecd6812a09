//! The three hybrid models of Schmid, Zagst and Antes (2004).
//!
//! Each has the curves "riskfree" and "credit". A factor x reverts at `a_x` under P and at `q_x` under
//! Q. The option `preset`, "BBB1" or "A2", sets the printed estimates for that rating.

/// The three-factor hybrid model of Schmid and Zagst (section 3). It has a short rate r, and a
/// square-root short spread s that follows a square-root uncertainty index u. b_s sets the scale of
/// u, and is held at 1.
///
/// Options:
/// - `preset`: "BBB1" or "A2" sets the printed estimates for that rating
/// - `short_rate`: "gaussian" (the default) or "square_root"
///
/// Returns: `model`
///
/// ```rhai
/// print(schmid_zagst(#{ preset: "BBB1" }));
/// ```
fn schmid_zagst(options) {
    let options = with_defaults(options, #{ short_rate: "gaussian", preset: () });
    let r = factor("r");
    let s = factor("s");
    let u = factor("u");
    let model = affine_model("Schmid-Zagst");
    // The paper estimates the Gaussian rate only; its volatility carries over at the mean of 6.11%.
    let sigma_r = 0.0083;
    switch options.short_rate {
        "gaussian" => {
            model = reverting(model, "r", param("theta_r", 0.005), [0.1, 0.05], positive("sigma_r", 0.01));
        }
        "square_root" => {
            let vol = positive("sigma_r", 0.05) * sqrt(r);
            model = reverting(model, "r", positive("theta_r", 0.005), [0.1, 0.05], vol);
            sigma_r /= sqrt(0.0611);
        }
        _ => throw `the option short_rate must be "gaussian" or "square_root", not "${options.short_rate}"`,
    }
    model = reverting(model, "s", positive("b_s", 1) * u, [1.5, 1], positive("sigma_s", 0.06) * sqrt(s));
    model = reverting(model, "u", positive("theta_u", 0.002), [0.2, 0.1], positive("sigma_u", 0.04) * sqrt(u));
    let treasury = #{ a_r: 0.11442, q_r: 0.03672, sigma_r: sigma_r, theta_r: 0.0611 * 0.11442 };
    with_preset(model.short_rate(r).credit("credit", s).fix("b_s"), options.preset, treasury, #{
        a_s: [1.3476, 1.19995], q_s: [0.96698, 0.94569], sigma_s: [0.06169, 0.0050424],
        a_u: [0.04683, 0.1999], q_u: [0.0071, 0.19613], sigma_u: [0.0363922, 0.0011206],
        theta_u: [0.0003147, 0.001886],
    })
}

fn schmid_zagst() {
    schmid_zagst(#{})
}

/// The Gaussian hybrid model with GDP growth of Schmid, Zagst and Antes (section 4). Growth w
/// raises r and lowers s, and u raises s. The series gdp observes w, with noise_gdp held at 0. b_su
/// sets the scale of u, and is held at 1.
///
/// Options:
/// - `preset`: "BBB1" or "A2" sets the printed estimates, and the theta_r that gives r its printed
///   mean
/// - `macro_factor`: false leaves w out, as in the last comparison of Zagst's slides
///
/// Returns: `model`
///
/// ```rhai
/// print(extended_schmid_zagst(#{ preset: "A2" }));
/// ```
fn extended_schmid_zagst(options) {
    let options = with_defaults(options, #{ macro_factor: true, preset: () });
    if type_of(options.macro_factor) != "bool" {
        throw "the option macro_factor must be true or false";
    }
    if !options.macro_factor && options.preset != () {
        throw "no estimates are printed for the model without the macro factor";
    }
    let w = if options.macro_factor { factor("w") } else { 0 };
    let model = affine_model("Extended Schmid-Zagst" + if options.macro_factor { "" } else { " without GDP" });
    let pull = param("theta_r", 0.003) + param("b_r", 0.1) * w;
    model = reverting(model, "r", pull, [0.1, 0.05], positive("sigma_r", 0.01));
    if options.macro_factor {
        model = reverting(model, "w", param("theta_w", 0.015), [1.2, 0.6], positive("sigma_w", 0.01));
    }
    let inflow = param("theta_s", 0.01) + param("b_su", 1) * factor("u") - param("b_sw", 0.01) * w;
    model = reverting(model, "s", inflow, [1.5, 1], positive("sigma_s", 0.005));
    model = reverting(model, "u", param("theta_u", 0.0004), [0.2, 0.05], positive("sigma_u", 0.002));
    model = model.short_rate(factor("r")).credit("credit", factor("s")).fix("b_su");
    if options.macro_factor {
        model = model.observe("gdp", w).fix(#{ noise_gdp: 0 });
    }
    // theta_r is not printed. This value gives r its printed mean of 5.21%.
    let treasury = #{
        a_r: 0.07126031, q_r: 0.04451966, sigma_r: 0.01290358, b_r: 0.2031278, theta_r: 0.0010449441,
        a_w: 1.4138771, q_w: 0.5452068, sigma_w: 0.007910019, theta_w: 0.018568731,
    };
    with_preset(model, options.preset, treasury, #{
        a_s: [2.162156, 2.496033], q_s: [1.019342, 1.053337], sigma_s: [0.005695275, 0.006523313],
        theta_s: [0.01395854, 0.01336436], b_sw: [0.003609893, 0.003945365],
        a_u: [0.1699309, 0.1740752], q_u: [1.017012e-6, 3.31995e-6], sigma_u: [0.001979507, 0.002001751],
        theta_u: [0.0003443516, 0.000303736],
    })
}

fn extended_schmid_zagst() {
    extended_schmid_zagst(#{})
}

/// The Gaussian model of Bakshi, Madan and Zhang (section 5 of Schmid, Zagst and Antes). The short
/// rate r reverts to a latent w, and defaultable bonds are discounted at lambda_0 + lambda_r r +
/// lambda_u u. lambda_u sets the scale of u, and is held at 1.
///
/// Options:
/// - `preset`: "BBB1" or "A2" sets the printed estimates for that rating
///
/// Returns: `model`
///
/// ```rhai
/// print(bakshi_madan_zhang(#{ preset: "BBB1" }));
/// ```
fn bakshi_madan_zhang(options) {
    let options = with_defaults(options, #{ preset: () });
    let r = factor("r");
    let w = factor("w");
    let u = factor("u");
    let model = reverting(affine_model("Bakshi-Madan-Zhang"), "r", w, [0.15, 0.05], positive("sigma_r", 0.01));
    model = reverting(model, "w", param("theta_w", 0.002), [0.3, 0.4], positive("sigma_w", 0.004));
    model = reverting(model, "u", param("theta_u", 0.0005), [0.5, 0.05], positive("sigma_u", 0.003));
    model = model
        .correlation(r, w, bounded("rho_rw", 0, -1, 1))
        .correlation(r, u, bounded("rho_ru", 0, -1, 1))
        .short_rate(r)
        .credit("credit", param("lambda_0", 0.01) + (param("lambda_r", 0.95) - 1) * r + param("lambda_u", 1) * u)
        .fix("lambda_u");
    let treasury = #{
        a_r: 0.1148954, q_r: 0.02235351, sigma_r: 0.0113146, rho_rw: -0.3162099,
        a_w: 0.1827164, q_w: 0.4031626, sigma_w: 0.003770599, theta_w: 0.001181332,
    };
    with_preset(model, options.preset, treasury, #{
        a_u: [0.8319099, 0.657392], q_u: [2.573223e-6, 3.151313e-6], sigma_u: [0.002652917, 0.002251548],
        theta_u: [0.0006284389, 0.0005292102], rho_ru: [0.5860846, 0.5578109],
        lambda_0: [0.01671, 0.01243], lambda_r: [0.8334248, 0.866544],
    })
}

fn bakshi_madan_zhang() {
    bakshi_madan_zhang(#{})
}

/// Adds d name = (inflow - speed * name) dt + vol dW. `speeds` start a_name and q_name.
private fn reverting(model, name, inflow, speeds, vol) {
    let x = factor(name);
    model.dynamics(x, #{
        p: inflow - positive(`a_${name}`, speeds[0]) * x,
        q: inflow - param(`q_${name}`, speeds[1]) * x,
        vol: vol,
    })
}

/// Each entry of `by_rating` holds the values for BBB1 and A2.
private fn with_preset(model, preset, treasury, by_rating) {
    if preset == () {
        return model;
    }
    let column = ["BBB1", "A2"].index_of(`${preset}`);
    if column < 0 {
        throw `unknown preset "${preset}". Known: "BBB1", "A2"`;
    }
    for name in by_rating.keys() {
        treasury[name] = by_rating[name][column];
    }
    model.at(treasury).named(`${model.name}, ${preset}`)
}
