// Write a two-factor model as its equations, and estimate it.
//
//   dr = kappa_r (m - r) dt + sigma_r dW_r           the short rate follows a moving mean,
//   dm = kappa_m (theta - m) dt + sigma_m dW_m       which itself reverts slowly.

let r = factor("r");
let m = factor("m");

// A parameter has a name and a starting value.
let kappa_r = positive("kappa_r", 0.5);
let kappa_m = positive("kappa_m", 0.1);

// The drifts under P move the factors through time, and those under Q price the bonds. Here they
// differ by a constant price of risk for each factor.
let drift_r = kappa_r * (m - r);
let drift_m = kappa_m * (param("theta", 0.05) - m);

let model = affine_model("central tendency")
    .dynamics(r, #{ p: drift_r, q: drift_r + param("premium_r", 0), vol: positive("sigma_r", 0.01) })
    .dynamics(m, #{ p: drift_m, q: drift_m + param("premium_m", 0), vol: positive("sigma_m", 0.01) })
    .correlation(r, m, bounded("rho", 0, -1, 1))
    .short_rate(r)
    .noise("riskfree", positive("noise", 0.001));
print(model);

let yields = sample_data("treasury_par_monthly").par_to_zero();
let fit = model.fit(yields, #{ errors: "hac" });
print(fit);

// Check any new model on data that it has drawn itself: the fit should find the values again.
let again = model.fit(fit.simulate(#{ seed: 1 }).data);
let rows = model.param_names.map(|name| [name, fit.params[name], again.params[name], again.errors[name]]);
print(table(["parameter", "true", "found", "error"], rows, #{ title: "Recovery from SIMULATED data" }));
