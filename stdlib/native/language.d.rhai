//! Native functions of the language itself.

/// Writes a value to standard output. With `print`, long panels show only their ends, as do long
/// tables on a terminal.
///
/// ```rhai
/// print("The answer is " + 42);
/// print_all(sample_data("us_gdp_quarterly").between("2015", "2021"));
/// ```
fn print(value);
fn print_all(value); // Writes a value to standard output, with every row.

/// Writes a warning to standard error.
///
/// ```rhai
/// warn("the sample is short");
/// ```
fn warn(message);

/// The value of `--set name=...` on the command line. It is read as the same kind as `default`: a
/// number, a boolean, text, or a comma-separated array. Without a default the setting is required.
/// A setting that the script never reads gets a warning.
///
/// ```rhai
/// let horizons = arg("horizons", [1, 6, 12]);
/// ```
fn arg(name, default?);

/// Checks that stop the script with an error.
///
/// ```rhai
/// assert(1 / 4 == 0.25, "division is exact here");
/// assert_close([0.1 + 0.2, 1], [0.3, 1], 1e-15);
/// ```
fn assert(condition, message?); // Stops the script unless a condition holds.
fn assert_close(actual, expected, tolerance); // Stops the script unless two numbers or arrays agree. The tolerance is absolute, and NaN fails.

/// Completes a map of options, for your own functions. It refuses keys that `defaults` lacks, and
/// names the nearest.
///
/// ```rhai
/// let options = with_defaults(#{ years: 5 }, #{ years: 10, paths: 1000 });
/// ```
fn with_defaults(options, defaults);

/// The name of a value's type, such as "panel", "model" or "fit". Rhai's own are "i64", "f64",
/// "bool", "string", "array", "map" and "()".
///
/// ```rhai
/// assert(type_of(afns()) == "model");
/// ```
fn type_of(value);

/// Roots, powers, logarithms and extremes. A result that is not defined is an error. Model
/// expressions take all of these but `log10`, `hypot` and a base.
///
/// ```rhai
/// print([sqrt(2), exp(1), log(8, 2), ln(10), log10(1000), abs(-2), hypot(3, 4)]);
/// print(max(0, min(factor("r"), 0.05)));
/// ```
fn sqrt(x); // The square root.
fn exp(x); // The exponential function.
fn log(x, base?); // The logarithm, which is the natural one unless a base is given.
fn ln(x); // The natural logarithm.
fn log10(x); // The logarithm to base 10.
fn abs(x); // The absolute value.
fn min(a, b); // The smaller of two values.
fn max(a, b); // The larger of two values.
fn hypot(x, y); // The root of x² + y².

/// Rounding and whole numbers. Only `to_int` and `div` give an integer, as an index or a range
/// needs.
///
/// ```rhai
/// print([round(2.345, 2), floor(2.7), ceiling(2.1), int(-2.7), fraction(2.25)]);
/// print([10, 20, 30][div(5, 2)] + to_int(7.9));
/// ```
fn round(x, digits?); // Rounds to so many decimals, by default none, with halves away from zero.
fn floor(x); // Rounds down.
fn ceiling(x); // Rounds up.
fn int(x); // The part before the decimal point.
fn fraction(x); // The part after the decimal point.
fn to_int(x); // The part before the decimal point, as an integer.
fn div(a, b); // Divides and rounds down, to an integer.

/// Trigonometric and hyperbolic functions. Angles are in radians.
///
/// ```rhai
/// print([sin(PI() / 2), cos(0), tan(to_radians(45)), asin(1), acos(1), to_degrees(atan(1, 1))]);
/// print([sinh(1), cosh(1), tanh(1), asinh(1), acosh(2), atanh(0.5)]);
/// ```
fn sin(x); // The sine.
fn cos(x); // The cosine.
fn tan(x); // The tangent.
fn asin(x); // The inverse sine.
fn acos(x); // The inverse cosine.
fn atan(y, x?); // The inverse tangent, or with two arguments the angle of the point (x, y).
fn sinh(x); // The hyperbolic sine.
fn cosh(x); // The hyperbolic cosine.
fn tanh(x); // The hyperbolic tangent.
fn asinh(x); // The inverse hyperbolic sine.
fn acosh(x); // The inverse hyperbolic cosine.
fn atanh(x); // The inverse hyperbolic tangent.
fn to_radians(x); // Turns degrees into radians.
fn to_degrees(x); // Turns radians into degrees.
fn PI(); // The number π.

/// Tests of a number. A missing value is `()`, not NaN: test it with `x == ()`.
///
/// ```rhai
/// assert(is_nan(0 / 0) && is_infinite(1 / 0) && is_finite(1));
/// ```
fn is_nan(x); // Whether a number is NaN.
fn is_finite(x); // Whether a number is neither infinite nor NaN.
fn is_infinite(x); // Whether a number is infinite.

/// The numbers from `first` up to but without `end`, for a `for` loop. `0..10` is short for
/// `range(0, 10)`, and `0..=10` includes the end. Rounding never adds a step: `range(0, 1, 0.1)` has
/// ten values.
///
/// ```rhai
/// for maturity in range(0.5, 2, 0.5) { print(maturity); }
/// ```
fn range(first, end, step?);

/// Statistics of an array of numbers. A missing value is an error; drop them first with `.filter(|x|
/// x != ())`.
///
/// ```rhai
/// let rates = sample_data("treasury_par_monthly").column("10y");
/// print([rates.sum(), rates.mean(), rates.sd(), rates.min(), rates.max()]);
/// ```
fn array.sum(); // The sum of the numbers.
fn array.mean(); // The mean of the numbers.
fn array.sd(); // The standard deviation, with divisor n − 1.
fn array.min(); // The smallest number.
fn array.max(); // The largest number.

/// Reads an array. Elements count from 0, and negative positions from the end. `item in array` tests
/// for an element.
///
/// ```rhai
/// let ratings = ["AA", "A", "BBB"];
/// print([ratings.len(), ratings.is_empty(), ratings[-1], ratings.extract(1, 2), ratings.index_of("A")]);
/// ```
fn array.len(); // The number of elements.
fn array.is_empty(); // Whether there is no element.
fn array.extract(first, count?); // So many elements from a position on, by default all the rest.
fn array.index_of(item); // The first position of an item, or of an element that passes a closure; -1 if there is none.

/// Changes an array in place. Only `pop` gives a value, so call the others in a statement of their
/// own. `order` is a closure of two elements that gives a negative number, or true, if the first
/// comes first.
///
/// ```rhai
/// let years = [5, 1];
/// years.push(0.25);
/// years.append([10, 2]);
/// years.pad(7, 30);
/// years.sort();
/// years.sort_by(|a, b| b - a);
/// years.reverse();
/// years.dedup();
/// years.for_each(|| this *= 12);
/// print(years.pop());
/// ```
fn array.push(item); // Adds an element at the end.
fn array.pop(); // Removes the last element, and gives it.
fn array.append(other); // Adds the elements of another array at the end.
fn array.pad(length, item); // Fills the array up to a length.
fn array.reverse(); // Reverses the array in place.
fn array.sort(order?); // Sorts the array in place, by default from the smallest up.
fn array.sort_by(order); // Sorts the array in place, by a closure.
fn array.dedup(same?); // Drops each element that is the same as the one before.
fn array.for_each(change); // Calls a closure that changes each element as `this`.

/// Sorted copies of an array. The array itself stays as it is. The closure `order` is as for `sort`.
///
/// ```rhai
/// let years = [5, 0.25, 1];
/// print([years.order(), years.order_by(|a, b| b - a)]);
/// ```
fn array.order(order?); // A sorted copy, by default from the smallest up.
fn array.order_by(order); // A copy that is sorted by a closure.

/// Calls a closure on each element. A closure that takes one more argument also gets the position. A
/// test must give true or false.
///
/// ```rhai
/// let years = [1, 2, 5, 10];
/// print(years.map(|t| exp(-0.04 * t)).filter(|price| price > 0.9));
/// print([years.find(|t| t > 2), years.some(|t| t > 5), years.all(|t, i| t > i)]);
/// print(years.reduce(|total, t| total + t * t, 0) + years.reduce_rev(|total, t| total / 2 + t, 0));
/// print(years.drain(|t| t < 2) + years.retain(|t| t < 10));
/// ```
fn array.map(change); // An array of what a closure gives for each element.
fn array.filter(test); // The elements that pass a test.
fn array.find(test); // The first element that passes a test, or `()`.
fn array.some(test); // Whether any element passes a test.
fn array.all(test); // Whether every element passes a test.
fn array.reduce(step, initial?); // Combines the elements into one value, from the first on.
fn array.reduce_rev(step, initial?); // Combines the elements into one value, from the last back.
fn array.retain(test); // Removes the elements that fail a test, and gives them.
fn array.drain(test); // Removes the elements that pass a test, and gives them.

/// Reads and changes a map. `map.key` and `map["key"]` fail on a missing key. Closures take the key
/// and the value, and `a + b` merges two maps.
///
/// ```rhai
/// let params = vasicek().params;
/// print([params.keys(), params.values(), params.get("rho") ?? 0, params.remove("lambda")]);
/// print(params.filter(|name, value| value < 0.1).map(|name, value| 100 * value));
/// ```
fn map.keys(); // The keys, in alphabetical order.
fn map.values(); // The values, in the order of their keys.
fn map.get(key); // The value of a key, or `()` if it is missing.
fn map.remove(key); // Removes a key, and gives its value.
fn map.map(change); // A map of what a closure gives for each entry.
fn map.filter(test); // The entries that pass a test.

/// Works with text. Text in backticks fills in `${x}`. The methods that change text in place give
/// nothing.
///
/// ```rhai
/// let name = "BBB_5y";
/// print([name.len(), name.contains("_"), name.starts_with("BBB"), name.split("_"), parse_float("1e-4")]);
/// name.replace("5y", "10y");
/// name.append(":");
/// name.pad(10, " ");
/// print(`${to_debug(name)} ${to_string(1.5)}`);
/// ```
fn text.len(); // The number of characters.
fn text.contains(part); // Whether the text contains a part.
fn text.starts_with(part); // Whether the text begins with a part.
fn text.split(separator); // The pieces between the separators, as an array.
fn text.replace(old, new); // Replaces each occurrence of a part, in place.
fn text.pad(length, filler); // Fills the text up to a length, in place.
fn text.append(more); // Adds more text at the end, in place.
fn parse_float(text); // The number that a text spells.
fn to_string(value); // Any value as text.
fn to_debug(value); // Any value as text, with quotes around what was text already.

/// Calls a closure that a variable holds. Unlike a function, a closure can read the variables
/// around it.
///
/// ```rhai
/// let rate = 0.04;
/// let discount = |years| exp(-rate * years);
/// print(discount.call(5));
/// ```
fn closure.call(arguments?);

/// Measures time, and waits.
///
/// ```rhai
/// let began = timestamp();
/// sleep(0.01);
/// print(began.elapsed);
/// ```
fn timestamp(); // The present moment, whose `.elapsed` gives the seconds since.
fn sleep(seconds); // Waits for so many seconds.
