// The lower bound since 2008: what does it change, and what was the shadow rate?
//
//   spreadlab example shadow_rate | spreadlab run -
//   spreadlab example shadow_rate | spreadlab run - --set data=yields.csv --set bound=-0.005
//
// Settings:
//   data   a CSV file with a date column and maturities such as 3m and 10y
//          (default: the bundled US Treasury sample from 1995)
//   rates  "zero" if the file holds continuously compounded zero rates (the default),
//          "par" if it holds semiannual par yields
//   bound  a decimal (0 by default), "free" to estimate it, or a file with one dated series
//   date   from which to forecast (default: that of the lowest shadow rate)
//   first, last  the sample, as years, months or days
//   plot   a file for a picture of the shadow rate
//   starts  of each fit (default: as many as the search asks for)

let file = arg("data", ());
let rates = arg("rates", if file == () { "par" } else { "zero" });
let quotes = if file == () { sample_data("treasury_par_monthly").between(1995, 2100) } else { read_panel(file) };
quotes = quotes.between(arg("first", quotes.dates[0]), arg("last", quotes.dates[-1]));
print(`Data: ${file ?? "US Treasury constant-maturity yields, monthly means (Federal Reserve H.15)"}, as ${rates} rates`);

let given = `${arg("bound", "0")}`;
let bound = if given == "free" { param("bound", 0) } else if given.ends_with(".csv") { read_panel(given) } else { parse_float(given) };

let model = afns(#{ kp: "* 0 0; * * *; 0 0 *" }).quoted("riskfree", rates).noise("riskfree", positive("noise", 0.001));
let search = #{ errors: "hac", starts: if arg("starts", 0) > 0 { arg("starts", 0) } };
let affine = model.named("no bound").fit(quotes, search);
let shadow = model.named("lower bound").lower_bound(bound).fit(quotes, search);
print("\n" + compare([affine, shadow]));
print("\n" + shadow);

let rate = shadow.shadow_rate;
let values = rate.column("shadow_rate");
let date = arg("date", rate.dates[values.index_of(min(values))]);
print("\nThe shadow rate and its 90% band:");
print(rate.between(rate.dates[0], date));
if arg("plot", ()) != () {
    save(plot(rate), arg("plot", ()));
}

// Each model stands at that date, with the estimates from the whole sample.
let shortest = quotes.columns[0];
let longest = quotes.columns[-1];
for fit in [affine, shadow] {
    let then = fit.model.filter(quotes.between(quotes.dates[0], date));
    print("\n" + then.forecast(["1y", "2y", "5y"], #{ series: [shortest], noise: false }));
    let parts = then.term_premium(longest);
    let premium = parts.column("term_premium")[-1];
    print(`Term premium at ${longest}: ${round(1e4 * premium)} bp`);
}
print("\n" + shadow.lift_off(#{ date: date, threshold: 0.0025 }));
