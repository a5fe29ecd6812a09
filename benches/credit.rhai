// A credit desk's job: bootstrap 125 names, and price five tranches on them with every name's delta.
// It prints the median seconds, the five premiums and the first name's five deltas.
//
//   spreadlab run benches/credit.rhai --threads 1
//
// Settings:
//   quotes   a file of par spreads by name, with recoveries of 40% (default: SIMULATED ones)
//   folder   where to save the quotes for benches/credit_peers.py (default: nowhere)

let today = "2007-03-01";
let quotes = #{};
if arg("quotes", ()) == () {
    for k in 0..125 {
        let level = 6e-4 * exp(3 * k / 124);
        quotes[`N${k + 100}`] = #{ "3y": 0.55 * level, "5y": level, "7y": 1.35 * level, "10y": 1.7 * level };
    }
}
let terms = #{ discount: 0.05 };
let bootstrap = || if quotes.is_empty() { credit_curve(today, arg("quotes"), terms) } else {
    credit_curves(quotes.map(|name, spreads| credit_curve(today, spreads, terms)))
};
if arg("folder", ()) != () { save(bootstrap.call(), `${arg("folder")}/quotes.csv`, #{ units: "decimal" }); }

let tranches = [[0, 0.03, 0.05], [0.03, 0.07, 0.01], [0.07, 0.1, 0.01], [0.1, 0.15, 0.01], [0.15, 0.3, 0.01]]
    .map(|row| #{ attachment: row[0], detachment: row[1], coupon: row[2] });
let times = [];
let figures = [];
for repeat in 0..arg("repeats", 9) {
    let began = timestamp();
    let curves = bootstrap.call();
    let copula = gaussian_copula(curves, #{ correlation: 0.3 });
    let losses = portfolio(copula, terms + #{ maturity: 5 }).add_curves(curves).exact();
    let prices = tranches.map(|each| losses.tranche(each.attachment, each.detachment, #{ legs: "market" }));
    let deltas = losses.sensitivities(tranches).map(|risk| risk.table.column("cs01"));
    times.push(began.elapsed);
    figures = prices.map(|price| price.premium) + prices.map(|price, k| deltas[k][0] / price.notional);
}
times.sort();
print(figures.reduce(|line, figure| `${line} ${figure}`, times[div(times.len(), 2)]));
