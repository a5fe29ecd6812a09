// Restrict a model in three ways, and test the restrictions.

let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
let general = afns(#{ kp: "* 0 0; * * *; 0 0 *" }).named("slope interacts");

// 1. Zeros in K^P come from a pattern or a preset.
let diagonal = afns(#{ kp: "diagonal" }).named("diagonal");

// 2. Any parameter can be held at a value.
let fixed_decay = general.fix(#{ lambda: 0.7308 }).named("Diebold-Li decay");

// 3. A parameter that is used twice makes two entries equal.
let k = positive("k", 0.5);
let equal = afns(#{ kp: [[param("kp11", 0.1), 0, 0], [0, k, 0], [0, 0, k]] }).named("equal speeds");

let fits = [general, diagonal, fixed_decay, equal].map(|model| model.fit(yields, #{ errors: "hac" }));
print(compare(fits));
print(lr_test(fits[1], fits[0]));
