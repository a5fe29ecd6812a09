//! The Rhai files that are embedded in the binary.

pub(super) struct File {
    pub name: &'static str,
    /// Of the manual.
    pub topic: &'static str,
    pub text: &'static str,
}

macro_rules! files {
    ($($name:literal in $topic:literal,)*) => {
        &[$(File { name: $name, topic: $topic, text: include_str!(concat!("../../stdlib/", $name)) }),*]
    };
}

pub(super) const FILES: &[File] = files! {
    "nelson_siegel.rhai" in "library",
    "canonical.rhai" in "library",
    "wu_xia.rhai" in "library",
    "vasicek.rhai" in "library",
    "afns_credit.rhai" in "library",
    "christensen_lopez.rhai" in "library",
    "square_root.rhai" in "library",
    "duffie_garleanu.rhai" in "library",
    "hybrid.rhai" in "library",
    "acm.rhai" in "library",
    "stages.rhai" in "library",
    "diffusions.rhai" in "diffusions",
};
