//! The Rust interface, and results as data.

use serde_json::json;
use spreadlab::{Error, Interpreter, Value};

use crate::support::{YIELDS, number, refused, run};

#[test]
fn a_registered_function_is_called_checked_and_documented_like_any_other() {
    let mut interpreter = Interpreter::new().unwrap();
    let annuity = |arguments: &spreadlab::Arguments| {
        let years = if arguments.count() > 1 { arguments.number(1)? } else { 1.0 };
        match arguments.number(0)? {
            rate if rate < 0.0 => Err(Error::new("the rate is negative")),
            rate => Ok(Value::Number((1.0 - (1.0 + rate).powf(-years)) / rate)),
        }
    };
    interpreter.register("annuity(rate, years?)", annuity).unwrap();
    assert_eq!(interpreter.eval_value("test", "annuity(1, 2)").unwrap(), Value::Number(0.75));
    assert!(interpreter.help("annuity").unwrap().contains("annuity(rate, years?)"));
    for (code, cause) in [
        ("annuity(-1)", "annuity: the rate is negative"),
        ("annuity(0)", "not a number"),
        ("annuity(\"1\")", "usage: annuity(rate, years?)"),
        ("annuity()", "usage: annuity(rate, years?)"),
        ("anuity(1)", "did you mean `annuity`?"),
    ] {
        assert!(interpreter.eval("test", code).unwrap_err().to_string().contains(cause), "{code}");
    }
    for signature in
        ["annuity(x)", "afns()", "sqrt(x)", "f", "f(a?, b)", "a.f(x)", "1f()", "f(x y)"]
    {
        assert!(interpreter.register(signature, annuity).is_err(), "{signature}");
    }
}

#[test]
fn values_pass_through_rust_unchanged() {
    let mut interpreter = Interpreter::new().unwrap();
    interpreter.register("same(value)", |arguments| arguments.value(0)).unwrap();
    let code = r#"let x = #{ a: [1, 2.5, (), true, "é"], b: #{} }; same(x) == x"#;
    assert_eq!(interpreter.eval_value("test", code).unwrap(), Value::Bool(true));
}

fn json_of(code: &str) -> serde_json::Value {
    serde_json::from_str(&run(code)).unwrap()
}

#[test]
fn json_has_plain_values_and_the_rows_of_panels_and_tables() {
    let plain = json_of(
        r#"#{ a: [1, 0.1, (), 1 / 0, true], "b\"": "x\ny", c: factor("r") * 2 }.to_json()"#,
    );
    let expression = json!({ "type": "expression", "text": run("factor(\"r\") * 2") });
    assert_eq!(plain, json!({ "a": [1, 0.1, null, null, true], "b\"": "x\ny", "c": expression }));
    let panel = json_of(
        r#"to_json(panel(["2024-01-05"], #{ "1y": [4.8], x: [()] }, #{ units: "percent" }))"#,
    );
    assert_eq!(panel["rows"], json!([{ "date": "2024-01-05", "1y": 0.048, "x": null }]));
    assert_eq!(panel["columns"], json!(["date", "1y", "x"]));
    refused(r#"to_json(table(["a", "a"], [[1, 2]]))"#, "two columns named `a`");
    refused("to_json([|x| x])", "a function is not data");
}

#[test]
fn json_of_a_result_has_its_properties_to_the_last_bit() {
    let fit = format!("{YIELDS} let fit = vasicek().fit(yields, #{{ starts: 1 }});");
    let json = json_of(&format!("{fit} to_json(fit)"));
    assert_eq!(json["params"]["kappa"], number(&format!("{fit} fit.params.kappa")));
    assert_eq!((&json["type"], &json["converged"]), (&json!("fit"), &json!(true)));
    assert_eq!(json["factors"]["rows"].as_array().unwrap().len(), 156);
    assert_eq!(json["model"]["factors"], json!(["r"]));
}
