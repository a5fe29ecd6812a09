//! The studies and lessons, embedded in the binary.

macro_rules! scripts {
    ($($folder:literal: [$($name:literal),* $(,)?],)*) => {
        [$($(($name, include_str!(concat!("../../", $folder, "/", $name, ".rhai")))),*),*]
    };
}

const SCRIPTS: &[(&str, &str)] = &scripts! {
    "scripts": ["treasury", "joint_credit", "hybrid_models", "portfolio_losses", "spread_index", "credit_desk", "shadow_rate", "term_premia"],
    "examples": [
        "01_first_fit", "02_own_data", "03_restrictions", "04_own_model", "05_own_module", "my_models",
        "06_forecasts", "07_credit_spreads", "08_spreads_to_tranche", "09_bonds_to_factors",
        "10_spread_jumps", "11_calibration",
    ],
};

pub fn names() -> impl Iterator<Item = &'static str> {
    SCRIPTS.iter().map(|(name, _)| *name)
}

/// Each script's name beside its first line.
pub fn list() -> String {
    let line = |(name, code): &(&str, &str)| {
        format!("{name:22} {}\n", code.lines().next().unwrap_or_default().trim_start_matches("// "))
    };
    SCRIPTS.iter().map(line).collect::<String>()
        + "\nTo run one: spreadlab example NAME | spreadlab run -"
}

/// A lesson also answers to its number alone, and to its name alone.
pub fn find(name: &str) -> Result<&'static str, String> {
    let name = name.trim_end_matches(".rhai");
    let answers = |known: &str| {
        let lesson = known.split_once('_').filter(|(number, _)| number.parse::<u8>().is_ok());
        known == name
            || lesson
                .is_some_and(|(number, title)| title == name || number == format!("{name:0>2}"))
    };
    let found = SCRIPTS.iter().find(|(known, _)| answers(known));
    found.map(|(_, code)| code.trim_end()).ok_or_else(|| {
        let likeness = |known: &&str| (1e3 * strsim::jaro_winkler(name, known.trim_start_matches(|c: char| !c.is_alphabetic()))) as u32;
        let nearest = names().max_by_key(likeness).unwrap_or_default();
        format!("there is no example `{name}`; the nearest is `{nearest}`, and `spreadlab example` lists all")
    })
}
