// Forecast yields, find the term premium, and see whether the forecasts beat a random walk.

let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
let model = afns(#{ kp: "* 0 0; * * *; 0 0 *" });
let fit = model.fit(yields, #{ errors: "hac" });

// Horizons count periods of the data, here months.
let forecast = fit.forecast([1, 6, 12], #{ series: ["3m", "10y"] });
print(forecast);
print(plot(forecast));

print(plot(fit.term_premium("10y"), #{ title: "The 10-year yield and its parts" }));

// Each origin has a fit of its own, which has seen no later data.
let study = backtest(model, yields, #{ first: "2005", horizons: [1, 6], series: ["3m", "10y"] });
print(study);
print(study.diebold_mariano("3m", 6));
