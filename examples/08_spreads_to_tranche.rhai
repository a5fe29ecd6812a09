// From spreads to a fitted model to the price of a tranche.

// SIMULATED spreads stand in for a file with columns such as A_4y:
//   let spreads = read_panel("spreads.csv").split();
let classes = ["AA", "A", "BBB"];
let spreads = cir_classes(classes, #{ preset: "schirm" })
    .simulate(#{ periods: 260, maturities: [2, 4, 6, 8, 10], seed: 1 })
    .data;

let fit = cir_classes(classes).fit(spreads, #{ starts: 1 });
print(fit);

// The factors start where the fit left them. The spreads pay for a loss of 60% at default.
let terms = #{ maturity: 5, discount: 0.04, recovery: 0.4, spread_is: "loss_rate", own_factor: true };
let pool = portfolio(fit, terms)
    .add("AA", 15)
    .add("A", 60)
    .add("BBB", 50);
print(pool);

let simulated = pool.simulate(#{ paths: 20000 });
print(simulated.contributions(0.99));
print(simulated.tranche(0.03, 0.07, #{ coupon: 0.05 }));

// Equal losses of par need no simulation.
print(pool.exact().tranche(0.03, 0.07, #{ coupon: 0.05 }));
