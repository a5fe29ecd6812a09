//! Independent square-root factors (Cox, Ingersoll and Ross; Schirm, section 3).

/// The short rate of Cox, Ingersoll and Ross. Under P, dr = kappa (theta − r) dt + sigma sqrt(r)
/// dW. The price of risk lambda adds to the speed under Q; a negative one raises long yields.
///
/// Options:
/// - `preset`: "schirm" sets the estimates of Schirm's Table 7
///
/// Returns: `model`
///
/// ```rhai
/// print(cir(#{ preset: "schirm" }));
/// ```
fn cir(options) {
    let options = with_defaults(options, #{ preset: () });
    let model = with_root(affine_model("CIR"), "r", "", [0.3, 0.04, 0.07, -0.1]).short_rate(factor("r"));
    switch options.preset {
        () => model,
        "schirm" => model
            .at(root_values("", [0.4912, 0.0373, 0.0705, -0.1498]))
            .at(noise_values("", [23.6, 7.8, 1.1, 5.4, 9.3])),
        _ => throw `unknown preset "${options.preset}". Known: "schirm"`,
    }
}

fn cir() {
    cir(#{})
}

/// Schirm's model of spreads by rating class. Each class's short spread is the factor `common` plus
/// a factor of its own, named after it. Each factor moves as in `cir`, with parameters such as
/// kappa_common. The model has no short rate. A class may have any name but riskfree; the factor of
/// one called common is common_own.
///
/// Options:
/// - `preset`: for three classes, best first. "schirm" sets the estimates of Table 7, and
///   "schirm_cdo" the risk-neutral values of section 5 under both measures.
///
/// Returns: `model`
///
/// ```rhai
/// print(cir_classes(["AA", "A", "BBB"], #{ preset: "schirm" }));
/// ```
fn cir_classes(classes, options) {
    let options = with_defaults(options, #{ preset: () });
    if type_of(classes) != "array" || classes.is_empty()
        || classes.some(|name, i| type_of(name) != "string" || classes.index_of(name) != i) {
        throw `the classes must be an array of different names, such as ["A", "BBB"]`;
    }
    let model = with_root(affine_model("CIR classes"), "common", "_common", [0.6, 0.004, 0.1, -0.4]);
    for name in classes {
        let own = own_factor(name, classes);
        model = with_root(model, own, `_${own}`, [1, 0.004, 0.1, -0.4])
            .credit(name, factor("common") + factor(own));
        if own in ["A", "B", "C"] {
            // A rating is a name, not a variable.
            let symbols = #{};
            symbols[own] = "text{" + own + "}";
            model = model.symbols(symbols);
        }
    }
    if options.preset == () {
        return model;
    }

    let presets = #{
        schirm: [
            [1.5023, 0.0016, 0.1639, -1.2335], [2.0658, 0.0012, 0.1569, -1.1848],
            [1.5435, 0.0022, 0.1427, -1.1202], [1.5173, 0.0039, 0.1961, -0.7459],
        ],
        schirm_cdo: [
            [0.2688, 0.0088, 0.1639, 0], [0.8811, 0.0028, 0.1569, 0],
            [0.4234, 0.00525, 0.1427, 0], [0.7714, 0.0077, 0.1961, 0],
        ],
    };
    if options.preset !in presets.keys() {
        throw `unknown preset "${options.preset}". Known: ${presets.keys()}`;
    }
    if classes.len() != 3 {
        throw `Schirm's estimates are for three classes, not ${classes.len()}`;
    }
    // The second class's first two are the root mean squares of table 8.
    let noise = [[20.6, 9.6, 4.7, 0.3, 3.9], [28.6, 8.2, 3.0, 5.2, 10.2], [13.5, 6.9, 4.5, 13.1, 18.4]];
    let rows = presets[options.preset];
    let values = root_values("_common", rows[0]);
    for (name, k) in classes {
        values += root_values(`_${own_factor(name, classes)}`, rows[k + 1]) + noise_values(`${name}_`, noise[k]);
    }
    model.at(values)
}

fn cir_classes(classes) {
    cir_classes(classes, #{})
}

private fn own_factor(class, classes) {
    let name = class;
    while class == "common" && name in classes {
        name += "_own";
    }
    name
}

/// `start` holds kappa, theta, sigma and lambda.
private fn with_root(model, name, suffix, start) {
    let x = factor(name);
    let drift = positive(`kappa${suffix}`, start[0]) * (positive(`theta${suffix}`, start[1]) - x);
    model.dynamics(x, #{
        p: drift,
        q: drift - param(`lambda${suffix}`, start[3]) * x,
        vol: positive(`sigma${suffix}`, start[2]) * sqrt(x),
    })
}

private fn root_values(suffix, row) {
    let values = #{};
    for (name, k) in ["kappa", "theta", "sigma", "lambda"] {
        values[name + suffix] = row[k];
    }
    values
}

/// From basis points at 2, 4, 6, 8 and 10 years.
private fn noise_values(prefix, row) {
    let values = #{};
    for (level, k) in row {
        values[`noise_${prefix}${2 * k + 2}y`] = level * 1e-4;
    }
    values
}
