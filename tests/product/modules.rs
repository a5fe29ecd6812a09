//! Users' own files of models and helpers.

use spreadlab::Interpreter;

use crate::support::{Folder, failure, refused, run};

const MODULE: &str = r#"
import "sibling" as sibling;
export const SIZE = 3;
private fn helper(x) { x + 1 }
fn use_helper(x) { helper(x) }
fn adder(n) { |x| helper(x) + n + sibling::one() }
fn apply(f, x) { f.call(x) }
fn model() { let r = factor("r"); affine_model("mine").dynamics(r, #{ p: -r, q: 0, vol: 0 }).short_rate(r) }
fn broken() { factor(3) }
"#;

/// Imports two files that differ only in their private helper, as `a` and `b`.
fn imports(folder: &Folder) -> String {
    folder.write("lib/sibling.rhai", "fn one() { 1 }");
    let a = folder.write("lib/a.rhai", MODULE);
    let b = folder.write("lib/b.rhai", MODULE.replace("x + 1", "x + 100"));
    format!("import {a} as a; import {b} as b;\n")
}

#[test]
fn imports_are_relative_to_the_importing_script() {
    let folder = Folder::new();
    imports(&folder);
    let script =
        "import \"lib/a\" as a; let rate = a::model().zero_yield(2, #{ r: 0.5 }) * a::SIZE;";
    folder.write("main.rhai", script);
    let mut interpreter = Interpreter::new().unwrap();
    interpreter.run_file(folder.root().join("main.rhai")).unwrap();
    assert_eq!(interpreter.eval("later", "rate").unwrap().unwrap(), "1.5");
}

#[test]
fn each_file_keeps_its_own_functions() {
    let folder = Folder::new();
    let setup = imports(&folder) + "fn helper(x) { x * 1000 } fn factor(x) { 0 }";
    // Rhai caches a lookup on its second use.
    let calls = "let all = []; for i in 0..3 { all = [helper(1), a::use_helper(1), b::use_helper(1)]; } all";
    assert_eq!(run(&format!("{setup} {calls}")), "[1000, 2, 101]");
    assert_eq!(
        run(&format!("{setup} [a::model().name, vasicek().name]")),
        r#"["mine", "Vasicek"]"#
    );
    assert_eq!(run(&format!("{setup} a::apply(|x| helper(x) + a::SIZE, 1)")), "1003");
    refused(&format!("{setup} a::apply(helper, 1)"), "its own function `helper`");
}

#[test]
fn a_function_passed_by_name_is_not_taken_for_a_native_one() {
    let folder = Folder::new();
    let module = folder.write(
        "tools.rhai",
        "fn apply(f, x) { f.call(x) } fn each(options) { [1, 2].map(options.steps[0]) }
        fn beside(f) { [f.call(2), ones(2).sum()] }",
    );
    run(&format!(
        r#"import {module} as tools; fn ones(n) {{ 10 * n }} fn gamma(a, b) {{ a - b }}
        assert(tools::apply(ones, 3) == 30 && tools::apply(Fn("gamma").curry(5), 1) == 4);
        assert(tools::each(#{{ steps: [ones] }}) == [10, 20] && tools::beside(ones) == [20, 2]);
        assert(tools::apply(Fn("zeros"), 3).rows == 3);"#
    ));
}

#[test]
fn closures_work_outside_their_module() {
    let folder = Folder::new();
    let calls = "let f = a::adder(2); [f.call(1), b::adder(2).call(1), [1].map(f), b::apply(f, 1)]";
    assert_eq!(run(&(imports(&folder) + calls)), "[5, 104, [5], 5]");
}

#[test]
fn imports_last_and_are_read_again_when_repeated() {
    let folder = Folder::new();
    let mut interpreter = Interpreter::new().unwrap();
    let mut eval = |code: &str| interpreter.eval("entry", code).unwrap().unwrap_or_default();
    eval(&(imports(&folder) + "let f = a::adder(0);"));
    assert_eq!(eval("[a::use_helper(1), f.call(1)]"), "[2, 3]");
    let changed = folder.write("lib/a.rhai", "fn use_helper(x) { 7 }");
    eval(&format!("import {changed} as a;"));
    assert_eq!(eval("[a::use_helper(1), f.call(1)]"), "[7, 3]");
}

#[test]
fn an_error_in_a_module_shows_both_files() {
    let folder = Folder::new();
    let error = failure(&(imports(&folder) + "a::broken()"));
    assert!(error.contains("a.rhai:9:15") && error.contains("test:2:"), "{error}");
    let ambiguous = folder.write("power.rhai", "\nfn f(x) { -x ** 2 }");
    assert!(failure(&format!("import {ambiguous} as p;")).contains("power.rhai:2:11"));
}

#[test]
fn a_cycle_or_a_missing_file_is_an_error() {
    let folder = Folder::new();
    folder.write("two.rhai", "import \"one\" as one;");
    let one = folder.write("one.rhai", "import \"two\" as two;");
    refused(&format!("import {one} as one;"), "form a cycle");
    refused("import \"no_such_file\" as x;", "cannot import no_such_file.rhai");
}

#[test]
fn scripts_and_modules_may_be_utf_16_or_windows_1252() {
    let utf_16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    type Encoder<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [Encoder; 5] = [
        &|text| format!("\u{feff}{text}").into_bytes(),
        &|text| utf_16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        &|text| utf_16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        &|text| utf_16(text, u16::to_le_bytes),
        &|text| text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(),
    ];
    let folder = Folder::new();
    for encode in encodings {
        let module = folder.write("names.rhai", encode("// café\r\nfn name() { \"é€\" }\r\n"));
        let script = encode(&format!("import {module} as names;\r\nprint(names::name() + \"ü\");"));
        folder.write("main.rhai", &script);
        for file in [folder.root().join("main.rhai"), "-".into()] {
            let mut command = assert_cmd::cargo::cargo_bin_cmd!("spreadlab");
            command.arg("run").arg(file).write_stdin(script.clone()).assert().stdout("é€ü\n");
        }
    }
    let picture = folder.write("picture.rhai", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on");
    refused(&format!("import {picture} as picture;"), "not a text file");
}
