// Read a file of your own, prepare it and fit it: add --set data=FILE.
//
// The file needs a column of dates, and columns with names such as 3m and 10y, in percent.
// With --set results=FOLDER, the fit, its factors and a picture are saved there.

let file = arg("data", ());
let quotes = if file == () { sample_data("treasury_par_monthly") } else { read_panel(file) };
print(quotes.summary());

// Most published curves are par yields. For zero rates, add --set par=false.
let yields = if arg("par", true) { quotes.par_to_zero() } else { quotes };

// A long daily sample fits faster as the last value of each week or month.
if yields.rows > 3000 {
    yields = yields.resample("weekly");
}

// Real residuals persist and have fat tails, which "hac" standard errors allow for.
let fit = afns().fit(yields, #{ errors: "hac" });
print(fit);

let folder = arg("results", ());
if folder != () {
    save(fit, `${folder}/fit.json`);
    save(fit.factors, `${folder}/factors.csv`);
    save(plot(fit), `${folder}/fit.png`);
}
