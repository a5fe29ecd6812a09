// A credit desk's day: quotes to curves to a book's tranches and hedges, copula beside dynamic model.
//
//   spreadlab example credit_desk | spreadlab run -
//   spreadlab example credit_desk | spreadlab run - --set date=2024-05-15 --set spreads=names.csv --set rates=ois.csv
//
// Settings:
//   spreads      a file of default swap quotes by name, as for credit_curve (default: SIMULATED quotes).
//                Its names, in equal amounts, are the index.
//   date         of the quotes; required with `spreads`
//   units        of those quotes, if not basis points: percent or decimal
//   rates        a file of overnight swap rates by tenor, in percent, or one flat rate as a decimal;
//                required with `spreads`
//   maturity     of the tranches, as a tenor or a date (default: 5y)
//   points       the ends of the tranches (default: 0,0.03,0.07,0.15,1)
//   coupons      their running coupons, as decimals (default: 0.05 for the first, then 0.01)
//   upfronts     of the index's tranches, as decimals (default: a Gaussian copula's)
//   correlation  of the copula (default: the one that the first upfront implies, or else 0.2)
//   book         a file of holdings with `name` and `notional` (default: the index)
//   paths        where the dynamic model must simulate the book (default: 50000)

fn percent(share) {
    let number = round(100 * share, 2);
    if number == to_int(number) { to_int(number) } else { number }
}

let is_simulated = arg("spreads", ()) == ();
let today = if is_simulated { "2024-05-15" } else { arg("date") };

// 1. The curves

let rates = ();
let curves = #{};
if is_simulated {
    print("SIMULATED quotes: the rates and spreads are made up, and the tranches' upfronts come from the");
    print("dynamic model. The tables show the method, and say nothing about markets.\n");
    rates = swap_curve(today, #{ overnight: #{ "6m": 0.053, "1y": 0.051, "3y": 0.045, "5y": 0.042, "10y": 0.04 } });
    for k in 0..40 {
        let level = 0.008 * exp(1.5 * (k / 39) ** 2);
        let spreads = #{ "1y": 0.8 * level, "3y": 0.9 * level, "5y": level, "7y": 1.05 * level };
        curves[`Name${k + 10}`] = credit_curve(today, spreads, #{ discount: rates });
    }
    curves = credit_curves(curves);
} else {
    let given = arg("rates");
    try { rates = parse_float(given); } catch {}
    rates = rates ?? swap_curve(today, #{ overnight: read_curve(given) });
    curves = credit_curve(today, arg("spreads"), #{ discount: rates, units: arg("units", ()) });
    assert(type_of(curves) == "credit_curves", "the file of `spreads` needs a column of names");
}
if type_of(rates) == "swap_curve" { print(rates + "\n"); }

// 2. One name

let swap = cds(today, arg("maturity", "5y"), #{ coupon: 0.01, notional: 10_000_000 });
let each_curve = curves.names.map(|name| curves.curve(name));
let spreads = swap.par_spread(each_curve);
let widest = each_curve[spreads.index_of(spreads.max())];
print(`Of ${spreads.len()} names, ${widest.name} is the widest.`);
for result in [widest, swap.valuation(widest), swap.cs01(widest)] { print("\n" + result); }

// 3. The index's tranches

let points = arg("points", [0.0, 0.03, 0.07, 0.15, 1.0]);
let ends = points.extract(1).map(|point, k| #{ attachment: points[k], detachment: point });
let one_each = |name, usual| {
    let given = arg(name, []).map(|text| parse_float(text));
    assert(given.len() in [0, ends.len()], `give ${ends.len()} ${name}, one for each tranche`);
    if given.is_empty() { usual } else { given }
};
let coupons = one_each.call("coupons", ends.map(|each, k| if k == 0 { 0.05 } else { 0.01 }));
let tranches = ends.map(|each, k| each + #{ coupon: coupons[k] });
let labels = ends.map(|each| `${percent(each.attachment)}-${percent(each.detachment)}%`);

// Every name keeps its own curve and recovery, whichever model ties the names together.
let terms = #{ maturity: swap.maturity, discount: rates, curves: curves, notional: 10_000_000 };
let copula = |correlation| portfolio(gaussian_copula(#{ names: 0 }, #{ correlation: correlation }), terms);

// The dynamic model has one common intensity, which starts below every name's and can jump. Each
// name's curve sets the rest of its own.
let level = each_curve.map(|curve| curve.intensity(0)).min() / 4;
let model = duffie_garleanu().at(#{ share: 1, theta: level, jump_rate: 0.02, jump_size: 0.05 });
let dynamic = |model| portfolio(model, terms + #{ state: #{ common: level, own: 0 } });

let legs = #{ legs: "isda" };
let prices = |losses| tranches.map(|each| losses.tranche(each.attachment, each.detachment, legs + #{ coupon: each.coupon }));
let upfronts_of = |pool| prices.call(pool.add_curves(curves).exact()).map(|price| price.upfront);

let upfronts = one_each.call("upfronts", ());
if is_simulated && upfronts == () {
    upfronts = upfronts_of.call(dynamic.call(model.at(#{ sigma: 0.08, jump_rate: 0.03, jump_size: 0.09 })));
}
let correlation = arg("correlation", 0.2);
let quotes = (upfronts ?? upfronts_of.call(copula.call(correlation))).map(|upfront, k| tranches[k] + #{ upfront: upfront });
if upfronts == () {
    print("\nNo upfronts were given, so the dynamic model is calibrated to the copula's.");
} else {
    let implied = copula.call(correlation).add_curves(curves).implied_correlations(quotes, legs);
    print("\n" + implied);
    correlation = arg("correlation", implied.column("compound")[0] ?? correlation);
}

// 4. The dynamic model, calibrated to them

let recoveries = each_curve.map(|curve| curve.recovery);
let alike = #{ recovery: if recoveries.min() < recoveries.max() { recoveries.mean() } };
if alike.recovery != () { print("\nExact prices need names that lose alike, so the calibration gives them their mean recovery."); }
// The simulated quotes can be met exactly, and need no pull towards the start.
let search = #{ free: ["sigma", "jump_rate", "jump_size"], anchor: if is_simulated { 0 } };
let calibration = dynamic.call(model).add_curves(curves, alike).calibrate(quotes, legs + search);
print("\n" + calibration);

// 5. The book under both

let filled = |pool| if arg("book", ()) == () { pool.add_curves(curves) } else { pool.add_file(arg("book")) };
let by_copula = filled.call(copula.call(correlation)).exact();
let book = filled.call(dynamic.call(calibration.model));
let by_model = ();
let bump = 0.0001;
try { by_model = book.exact(); } catch {
    print("\nThe dynamic model has no exact prices for this book. It is simulated, with spreads raised by 10 bp.");
    by_model = book.simulate(#{ paths: arg("paths", 50000), seed: 1 });
    bump = 0.001;
}
let priced = [by_copula, by_model].map(|losses| prices.call(losses));
let risks = [by_copula.sensitivities(tranches, legs), by_model.sensitivities(tranches, legs + #{ bump: bump })];

let rows = [];
for (label, k) in labels {
    for (name, m) in ["copula", "dynamic"] {
        let price = priced[m][k];
        let risk = risks[m][k];
        let money = [risk.cs01, risk.recovery, risk.correlation, risk.table.column("hedge").sum()];
        rows.push(
            [if m == 0 { label }, name, round(100 * price.upfront, 3), round(100 * price.errors.upfront, 3), round(1e4 * price.premium, 1)]
                + money.map(|x| if x != () { to_int(round(x)) })
        );
    }
}
print("\n" + table(
    ["tranche", "model", "upfront (%)", "error", "premium (bp)", "cs01", "recovery", "correlation", "hedge"], rows,
    #{ title: `The book's tranches: ${book.names} names and a notional of ${to_int(round(book.notional))}` }
));
print(`The copula has one correlation of ${percent(correlation)}%. The gains are the protection buyer's, for 1 bp on every spread and`);
print("one point on every recovery or the correlation. The hedge is the notional of the names' own swaps to sell.");

// The names that the first tranche is most and least exposed to, for each unit held.
let first = risks[0][0].table;
let ratios = |risk| risk.table.column("hedge").map(|hedge, n| hedge / first.column("notional")[n]);
let columns = [];
let headings = ["name"];
for (label, k) in labels {
    columns += risks.map(|own| ratios.call(own[k]));
    headings += [`${label} copula`, `${label} dynamic`];
}
let order = columns[0].map(|ratio, n| [ratio, n]).order_by(|a, b| if a[0] > b[0] { -1 } else if a[0] < b[0] { 1 } else { 0 });
let shown = order.filter(|each, rank| rank < 4 || rank >= order.len() - 4).map(|each| each[1]);
print("\n" + table(
    headings, shown.map(|n| [first.column("name")[n]] + columns.map(|column| round(column[n], 3))),
    #{ title: "Hedges for each unit of a name, for the highest and lowest of the first tranche" }
));
