// Draws the manual's pictures. The yields are the bundled US Treasury sample; all else is simulated or made up.
//
//   spreadlab run docs/pictures/make.rhai
//
// Settings:
//   out   the folder to write to (default: docs/pictures)

let out = arg("out", "docs/pictures");
let draw = |name, figure| save(plot(figure, #{ dpi: 110 }), `${out}/${name}.png`);

let par = sample_data("treasury_par_monthly");
let yields = par.par_to_zero();
let recent = yields.between(1995, 2007);
let model = afns(#{ kp: "* 0 0; * * *; 0 0 *" }).named("AFNS");
let noise = positive("noise", 0.001);
let hac = #{ errors: "hac" };
let recessions = [["1981-07", "1982-11"], ["1990-07", "1991-03"], ["2001-03", "2001-11"], ["2007-12", "2009-06"], ["2020-02", "2020-04"]];

// README.md
let fit = model.fit(yields, hac);
let looks = #{ shade: recessions, labels: #{ fitted: "10-year yield" }, height: 320 };
draw.call("premium", plot(fit.term_premium("10y", #{ level: 0.9 }), looks));

// tutorial.md and figures.md
let fit = afns().fit(yields, #{ starts: 1 });
draw.call("factors", plot(fit.factors));
draw.call("heat_map", plot(yields, #{ show: "heat_map" }));
let printed = plot(fit.term_premium("10y", #{ level: 0.9 }), #{
    width: "8.5cm", style: "print", y_range: [-2, 15], shade: recessions, dpi: 150,
    labels: #{ fitted: "10-year yield" }, note: "Shaded: NBER recessions. The band holds 90%.",
});
save(printed, `${out}/print_style.png`);

// estimation.md and forecasts.md
let fit = model.fit(recent, hac);
draw.call("diagnostics", plot(fit, #{ show: "diagnostics" }));
draw.call("forecast", plot(fit.forecast([6, "2y"], #{ series: ["3m", "10y"] })));

// premia.md
let fit = model.noise("riskfree", noise).fit(recent, hac);
draw.call("premium_band", plot(fit.term_premium("10y", #{ level: 0.9 })));

// quotes.md
let fit = afns().quoted("riskfree", "par").lower_bound(0).noise("riskfree", noise).fit(par.between(2003, 2015), hac + #{ starts: 1 });
draw.call("shadow_rate", plot(fit.shadow_rate));

// default_swaps.md
let rates = swap_curve("2024-05-15", #{ deposits: #{ "6m": 0.038 }, swaps: #{ "2y": 0.033, "5y": 0.029 }, frequency: 1 });
let quotes = #{ "1y": 0.012, "3y": 0.016, "5y": 0.02 };
draw.call("credit_curve", plot(credit_curve("2024-05-15", quotes, #{ recovery: 0.4, discount: rates }), #{ charts_per_row: 2 }));

// credit.md
let classes = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
let pool = portfolio(classes, #{ maturity: 5, discount: 0.05, recovery: 0.4, spread_is: "loss_rate" });
draw.call("losses", plot(pool.add("AA", 10).add("A", 75).add("BBB", 40).exact().loss));

// spread_indices.md
let process = jump_ou(#{ kappa: 2.828, theta: -4.489, sigma: 0.397, intensity: 44.879, jump: 0.0801 });
draw.call("kernel", plot(kernel_diffusion(process.simulate(#{ periods: 1500, seed: 1 }), #{ order: 2 }), #{ charts_per_row: 3 }));

// bonds.md
let curve = fit_curve(sample_bonds().on("2024-01-31").group("Treasury"), "nelson_siegel");
draw.call("bond_curve", plot(curve, #{ title: "Simulated bonds" }));
