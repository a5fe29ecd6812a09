// Prigent, Renault and Scaillet, tables 1 to 4 and section 4.3: how do credit spread indices move?
//
//   spreadlab example spread_index | spreadlab run -
//   spreadlab example spread_index | spreadlab run - --set aaa=DAAA.csv --set baa=DBAA.csv --set treasury=DGS10.csv
//
// Moody's yields may not be passed on. Download the series DAAA, DBAA and DGS10 from FRED; without
// them, the script works on series simulated at the paper's estimates.
//
// Settings:
//   aaa, baa, treasury  the three files, of one series each
//   first, last  the sample (default: the paper's, 1986-01 to 2000-03)
//   paths      for section 4.3 (default 10000; the paper has 50000)
//   bootstrap  replications for the test of no jumps (default 0: none)
//   plots      a folder that exists, for the figures
//   seed       of everything simulated

let names = ["Aaa", "Baa"];
let files = [arg("aaa", ()), arg("baa", ()), arg("treasury", ())];
let missing = files.filter(|file| file == ()).len();
if missing !in [0, 3] {
    throw "give all three of --set aaa=..., --set baa=... and --set treasury=..., or none";
}
let simulated = missing == 3;
let seed = arg("seed", 1);

// The paper's table 4.
let printed = #{
    Aaa: #{ kappa: 2.828, theta: -4.489, sigma: 0.397, intensity: 44.879, jump: 0.0801 },
    Baa: #{ kappa: 1.048, theta: -3.975, sigma: 0.224, intensity: 34.337, jump: 0.0405 },
};

fn read_series(file, name) {
    let series = read_panel(file);
    if series.columns.len() != 1 {
        throw `${file} must hold one series, but it has ${series.columns}`;
    }
    called(series, name)
}

fn called(series, name) {
    let change = #{};
    change[series.columns[0]] = name;
    series.rename(change)
}

let spreads = if simulated {
    let series = names.map(|name, k| {
        let process = jump_ou(printed[name] + #{ jumps: "same_sign" });
        called(process.simulate(#{ first: "1986-01-02", periods: 3561, seed: 2 * seed + k }), name)
    });
    series[0].join(series[1])
} else {
    read_series(files[0], "Aaa").join(read_series(files[1], "Baa")) - read_series(files[2], "Treasury")
};
spreads = spreads.between(arg("first", "1986-01"), arg("last", "2000-03")).drop_missing();
let series = names.map(|name| spreads.select(name));
let mark = if simulated { " (SIMULATED)" } else { "" };
print(if simulated {
    "SIMULATED data: two independent series drawn at the estimates of the paper's table 4. They are not Moody's."
} else {
    `Data: ${files[0]} and ${files[1]}, less ${files[2]}; ${spreads.dates[0]} to ${spreads.dates[-1]}.`
});

/// Estimates and errors side by side, with the log-likelihood.
fn estimates(fits, title) {
    let rows = fits[0].model.param_names.map(|name| {
        [name, fits[0].params[name], fits[0].errors[name], fits[1].params[name], fits[1].errors[name]]
    });
    rows.push(["loglik", fits[0].loglik, (), fits[1].loglik, ()]);
    table(["parameter", "Aaa", "Aaa_error", "Baa", "Baa_error"], rows, #{ title: title })
}

print("\n" + spreads.summary().titled(`Table 1${mark}. Summary statistics`));
for one in series {
    print("\n" + dickey_fuller(one));
}

let daily = series.map(|one| fit_ckls(one * 100, #{ dt: 1, errors: "hessian" }));
print("\n" + estimates(daily, `Table 2${mark}. CKLS, in percent and days`));
for (fit, k) in daily {
    if "gamma" in fit.on_bound {
        print(`${names[k]}: the constraint gamma >= 0 binds, so gamma has no standard error.`);
    }
}

let exact = fit_ou(series[0] * 100).params;
let euler = fit_ckls(series[0] * 100, #{ model: "vasicek" }).params;
print("\n" + table(["parameter", "exact", "euler"], [
    ["alpha", exact.kappa * exact.theta, euler.alpha],
    ["beta", -exact.kappa, euler.beta],
    ["sigma", exact.sigma, euler.sigma],
], #{ title: `Table 3${mark}. Ornstein-Uhlenbeck process for Aaa, in percent and years` }));

let jumps = series.map(|one| fit_jump_ou(one, #{ jumps: "same_sign", errors: "hessian" }));
print("\n" + estimates(jumps, `Table 4${mark}. Jumps in the log spread, with the paper's same-sign likelihood`));
let independent = series.map(|one| fit_jump_ou(one, #{ errors: "hessian" }));
print("\n" + estimates(independent, `The same${mark} with independent signs, as in the paper's equation 7`));

let replications = arg("bootstrap", 0);
for (fit, k) in jumps {
    let calm = fit_jump_ou(series[k], #{ jumps: "none" });
    print("\n" + `${names[k]}${mark}: are there jumps?`);
    print(if replications > 0 {
        lr_test(calm, fit, #{ bootstrap: replications, seed: seed })
    } else {
        `Likelihood-ratio statistic ${round(2 * (fit.loglik - calm.loglik), 2)}. ` +
        "No chi-square law holds for it; --set bootstrap=199 gives a p-value."
    });
    print(`${names[k]}${mark}: do up and down jumps differ in size?`);
    print(lr_test(fit, fit_jump_ou(series[k], #{ jumps: "same_sign", asymmetric: true })));
}

// Section 4.3 starts from the sample means. Independent series say nothing about crossing, so
// without data it takes the paper's table 2, here in decimals and years.
let diffusions = series.map(|one| fit_ckls(one));
let joint = if simulated {
    let annual = |alpha, beta, sigma, gamma| ckls(#{
        alpha: 2.5 * alpha, beta: 250 * beta, sigma: sigma * sqrt(250) * 100 ** (gamma - 1), gamma: gamma,
    });
    #{
        source: "the paper's table 2",
        models: [annual.call(0.0116, -0.011, 0.0416, 0), annual.call(0.0133, -0.0071, 0.0232, 0.9395)],
        spots: [0.0104, 0.0191],
        correlation: 0.87165,
    }
} else {
    #{
        source: "the CKLS fits",
        models: diffusions,
        spots: spreads.summary().column("mean"),
        correlation: spreads.diff().correlations().value("Aaa", "Baa"),
    }
};
let paths = simulate_jointly(#{ Aaa: joint.models[0], Baa: joint.models[1] }, #{
    spot: #{ Aaa: joint.spots[0], Baa: joint.spots[1] }, correlation: joint.correlation,
    years: 10, paths: arg("paths", 10000), seed: seed,
});
print("\n" + `Section 4.3. Ten years, simulated from ${joint.source}`);
print(paths.crossing_probability("Aaa", "Baa"));
print(paths.barrier_probability(#{ series: "Aaa", below: 0 }));

let folder = arg("plots", ());
if folder != () {
    save(plot(spreads, #{ title: `Spread indices${mark}` }), `${folder}/spreads.svg`);
    for (name, k) in names {
        let overlay = [kernel_diffusion(series[k], #{ order: 2 }), diffusions[k]];
        let kernel = plot(kernel_diffusion(series[k]), #{ overlay: overlay, title: name + mark });
        save(kernel, `${folder}/kernel_${name}.svg`);
        save(plot(jumps[k], #{ show: ["data", "jumps"], title: name + mark }), `${folder}/jumps_${name}.svg`);
    }
    print("\n" + `The figures are in ${folder}.`);
}
