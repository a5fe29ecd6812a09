// Model one spread with jumps, and price options on it.

// A SIMULATED spread stands in for the difference of two columns:
//   let spread = yields.select("DBAA") - yields.select("DGS10");
let truth = jump_ou(#{ kappa: 2.8, theta: -4.5, sigma: 0.4, intensity: 45, jump: 0.08 });
let spread = truth.simulate(#{ periods: 2500, seed: 1 });
print(dickey_fuller(spread));

let calm = fit_jump_ou(spread, #{ jumps: "none" });
let jumpy = fit_jump_ou(spread);
print(compare([jumpy, calm]));
print(jumpy);

// The options start from the last value of the series.
let terms = #{ strike: [0.008, 0.01, 0.012, 0.014], expiry: "1m", rate: 0.04 };
let prices = [calm, jumpy].map(|fit| fit.call_price(terms));
let rows = terms.strike.map(|strike, k| [1e4 * strike, 1e4 * prices[0][k], 1e4 * prices[1][k]]);
print(table(["strike", "without jumps", "with jumps"], rows, #{ title: "Calls, in bp" }));
