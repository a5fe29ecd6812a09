//! Estimation in two stages.

/// Fits the risk-free curve and the observed series first, and then each rating with those
/// parameters held. It returns a map of fits: `riskfree`, and one for each rating. The second
/// stage's standard errors take the first stage's estimates as known.
///
/// `data` is a map of panels. Each further key is a rating: a credit curve of the model, or any
/// name if the model has only one credit curve.
///
/// Options:
/// - `starts`, `seed`, `max_iterations`, `errors`, `dt`, `initial_horizon`, `truncation`, `passes`: as for
///   `model.fit`
///
/// ```rhai
/// let truth = bakshi_madan_zhang(#{ preset: "A2" }).noise("riskfree", 0.001).noise("credit", 0.0005);
/// let data = truth.simulate(#{ periods: 150, maturities: [1, 3, 10] }).data;
/// print(fit_in_stages(truth, #{ riskfree: data.riskfree, A2: data.credit }, #{ starts: 1 }).A2);
/// ```
fn fit_in_stages(model, data, options) {
    if type_of(model) != "model" || type_of(data) != "map" || "riskfree" !in data {
        throw "give a model and a map of panels, such as #{ riskfree: yields, BBB: spreads }";
    }
    let credit = model.curves.filter(|name| name != "riskfree");
    let base = #{};
    let ratings = [];
    for name in data.keys() {
        if name == "riskfree" || name in model.observed || name in model.surveys {
            base[name] = data[name];
        } else if type_of(data[name]) == "panel" && data[name].maturities.is_empty() {
            throw `"${name}" has no maturities, and is none of the model's observed series ${model.observed}`;
        } else if name in credit || credit.len() == 1 {
            ratings.push(name);
        } else {
            throw `the data's key "${name}" is none of the model's curves ${model.curves}`;
        }
    }

    let first = model.only(base.keys());
    if first.curves != ["riskfree"] {
        throw `a survey of a spread cannot enter the first stage; fit all the curves at once`;
    }
    let fits = #{ riskfree: first.named(`${model.name}: riskfree`).fit(base, options) };
    let held = fits.riskfree.model.params;
    for rating in ratings {
        let curves = base;
        curves[if rating in credit { rating } else { credit[0] }] = data[rating];
        fits[rating] = model.fix(held).only(curves.keys()).named(`${model.name}: ${rating}`).fit(curves, options);
    }
    fits
}

fn fit_in_stages(model, data) {
    fit_in_stages(model, data, #{})
}
