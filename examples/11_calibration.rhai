// Calibrate a model to a few quotes, and go on with a root, an integral and a matrix.

// Par yields of one month, with semiannual coupons.
let quotes = sample_data("treasury_par_monthly").between("2004-06", "2004-06").select([1, 2, 3, 5, 7, 10]);
let market = vector(matrix(quotes));

// One curve says little about volatility, so that keeps the value that history suggests.
let base = vasicek().at(#{ sigma: 0.01, lambda: 0 });
let price = |p, years| base.at(#{ kappa: p.kappa, theta: p.theta }).zero_price(years, #{ r: p.r });
let coupon_dates = (ones(20).cumulative_sum() / 2).to_array();
let quoted_rows = quotes.maturities.map(|years| 2 * years - 1);

// The closure gets a map of parameters, and gives the residuals: here in basis points.
let misses = |p| {
    let prices = vector(price.call(p, coupon_dates));
    let par_yields = 2 * (1 - prices).divided_by(prices.cumulative_sum());
    1e4 * (par_yields.slice(quoted_rows) - market)
};
let found = least_squares(misses, #{ kappa: 0.1, theta: 0.05, r: 0.02 }, #{ bounds: #{ kappa: [0.001, 5] } });
print(found);
assert(found.converged, found.verdict);

let p = found.params;
print(table(["maturity"], quotes.columns.map(|name| [name]), #{ title: `Par yields on ${quotes.dates[0]}` })
    .with_column("market", market, #{ shown_in: "percent" })
    .with_column("miss", vector(found.residuals) / 1e4, #{ shown_in: "bp" }));

// Where does the calibrated zero curve cross 4%, and what is 1 a year for 30 years worth?
let crossing = find_root(|years| -log(price.call(p, years)) / years - 0.04, 0.1, 30);
print(`The zero yield is 4% at ${round(crossing, 2)} years.`);
print(`The annuity is worth ${round(integrate(|t| price.call(p, t), 0, 30), 3)}.`);

// How would the parameters move if one quote rose by 1 bp? By the least-squares inverse of the
// residuals' slopes.
let slopes = p.keys().map(|name| {
    let moved = p;
    moved[name] += 1e-6;
    (misses.call(moved) - misses.call(p)) / 1e-6
});
let response = hstack(slopes).least_squares(identity(market.rows));
print(matrix(response, #{ row_names: p.keys(), column_names: quotes.columns }).table.titled("Change for 1 bp in each quote"));
