// Keep your models in a file of their own, and import it.
//
// The module must lie beside this script, or in the working directory if the script is piped:
//   spreadlab example my_models > my_models.rhai

import "my_models" as mine;

let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
let models = [[0.1], [0.05, 0.5]].map(|speeds| mine::sum_of_factors(#{ speeds: speeds }));
for model in models {
    let fit = model.fit(yields, #{ errors: "hac" });
    print(`${model.name}: RMSE ${round(1e4 * fit.rmse, 1)} bp, BIC ${round(fit.bic, 1)}`);
}
