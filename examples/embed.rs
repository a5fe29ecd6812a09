//! Embeds spreadlab in a Rust program: `cargo run --release --example embed`.

use spreadlab::{Arguments, Error, Interpreter, Value};

/// The coupon at which a bond with these yearly discount factors is worth par.
fn par_coupon(arguments: &Arguments) -> Result<Value, Error> {
    let discounts = arguments.numbers(0)?;
    let last = discounts.last().ok_or_else(|| Error::new("give at least one discount factor"))?;
    Ok(Value::Number((1.0 - last) / discounts.iter().sum::<f64>()))
}

/// The five-year par coupon and zero yield of a fitted model.
fn five_year_rates() -> Result<[f64; 2], Error> {
    let mut interpreter = Interpreter::new()?;
    interpreter.register("par_coupon(discounts)", par_coupon)?;

    // Variables last from one call to the next.
    interpreter.eval(
        "setup",
        r#"let yields = sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero();
        let fit = afns().fit(yields, #{ starts: 1 });"#,
    )?;
    let rates = interpreter.eval_value(
        "pricing",
        "#{ par: par_coupon(fit.model.zero_price([1, 2, 3, 4, 5], fit.state)),
            zero: fit.model.zero_yield(5, fit.state) }",
    )?;
    let rate = |key: &str| {
        rates.get(key).and_then(Value::as_number).ok_or_else(|| Error::new(format!("no `{key}`")))
    };
    Ok([rate("par")?, rate("zero")?])
}

fn main() -> Result<(), Error> {
    let [par, zero] = five_year_rates()?;
    println!(
        "At five years, the par coupon is {:.3}% and the zero yield {:.3}%.",
        100.0 * par,
        100.0 * zero
    );
    Ok(())
}

#[test]
fn the_par_coupon_is_near_the_annually_compounded_zero_yield() {
    let [par, zero] = five_year_rates().unwrap();
    assert!((0.03..0.04).contains(&zero) && (par - zero.exp_m1()).abs() < 5e-4, "{par}, {zero}");
}
