//! Every kind of LaTeX compiles, and stays on its page. Nothing is checked without pdflatex.

use std::process::Command;

use super::{AWKWARD, FITS};
use crate::support::{Folder, run};

fn has_tex_file(name: &str) -> bool {
    let found = Command::new("kpsewhich").arg(name).output().is_ok_and(|out| out.status.success());
    found && Command::new("pdflatex").arg("--version").output().is_ok()
}

/// The log of a document that holds the value, which is the last of the script.
fn compiled(script: &str, options: &str, package: Option<&str>) -> Option<String> {
    if !has_tex_file(&format!("{}.sty", package.unwrap_or("amsmath"))) {
        eprintln!("skipped: pdflatex or its package is not installed");
        return None;
    }
    let folder = Folder::new();
    run(&format!("save({{ {script} }}, {}, #{{ {options} }})", folder.literal("part.tex")));
    let package = package.map(|name| format!("\\usepackage{{{name}}}")).unwrap_or_default();
    let body = "\\begin{document}\\listoftables\\input{part}\\end{document}";
    folder.write("paper.tex", format!("\\documentclass{{article}}{package}{body}"));
    // The second run reads the captions back.
    for _ in 0..2 {
        let arguments = ["-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper.tex"];
        let out =
            Command::new("pdflatex").args(arguments).current_dir(folder.root()).output().unwrap();
        assert!(out.status.success(), "{}", String::from_utf8_lossy(&out.stdout));
    }
    Some(String::from_utf8_lossy(&std::fs::read(folder.root().join("paper.log")).unwrap()).into())
}

fn assert_fits(log: Option<String>) {
    let log = log.unwrap_or_default();
    for fault in ["Overfull", "Float too large", "Missing character"] {
        assert!(!log.contains(fault), "{log}");
    }
}

#[test]
fn tables_of_every_kind_compile_and_fit() {
    let script = format!(
        r#"{FITS} let fit = afns().fit(yields.join([sample_data("treasury_par_monthly").between("1995", "2007").select(["3m", "2y"])]), once);
        [side_by_side([free, held, early, fit], #{{ stars: true }}), side_by_side([free, held], #{{ beside: true }}),
         fit.kp_table(), fit, fit.kp, fit.factors, compare([free, held]), lr_test(held, free), yields.summary(),
         ols(yields.select(10), yields.select(1)), #{{ tiny: 1e-9, huge: 1e300 }}]"#
    );
    assert_fits(compiled(&script, "paged: true, symbols: true", None));
    assert_fits(compiled(
        &script,
        "paged: true, booktabs: true, label: \"tab:a_b\"",
        Some("booktabs"),
    ));
}

#[test]
fn any_text_compiles_without_a_package() {
    let characters =
        ('!'..'\u{500}').chain('\u{2000}'..'\u{2300}').filter(|c| !"\"\\".contains(*c));
    let characters: Vec<char> = characters.filter(|c| !c.is_control()).chain(['😀']).collect();
    let rows = characters.chunks(8).map(|row| format!("[\"{}\"]", String::from_iter(row)));
    let script = format!(
        "let text = {AWKWARD}; [table([text], [[text]], #{{ title: text }}), table([\"all\"], [{}])]",
        rows.collect::<Vec<_>>().join(", ")
    );
    assert!(!compiled(&script, "", None).unwrap_or_default().contains("Missing character"));
}

#[test]
fn the_equations_of_every_model_compile_and_fit() {
    let library = r#"[
        afns(#{ kp: "full", vol: "triangular" }).lower_bound(param("floor", 0)), afns_real(), diebold_li(),
        christensen_lopez("industrials"), canonical_gaussian(#{ factors: 4 }), wu_xia(), cir(),
        cir_classes(["A", "BBB"]), duffie_garleanu(), schmid_zagst(), extended_schmid_zagst(),
        bakshi_madan_zhang(), ckls(), ou(), jump_ou(#{ asymmetric: true }), affine_model(""),
    ].map(|model| model.equations())"#;
    assert_fits(compiled(library, "", Some("amsmath")));
    let own = format!(
        r#"let text = {AWKWARD}; let x = factor(text); let a = param("[a]_σ", 1); let b = param("b", 1);
        let drift = (exp(a) / (1 + b ** 2) - abs(-a) * x) * 1e-9 + (a / b) ** (b ** 2) + sqrt(max(a, b));
        affine_model(text).dynamics(x, #{{ p: drift, q: -drift, vol: -1 }}).credit(text, x)
            .symbols(#{{ b: "hat{{beta}}_{{1,text{{5% é}}}}^*'" }}).equations()"#
    );
    compiled(&own, "", Some("amsmath"));
}
