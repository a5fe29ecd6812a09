//! The characters that LaTeX knows by a name, in mathematics and without a package.

#[rustfmt::skip]
const LETTERS: [(char, &str); 41] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ϵ', "epsilon"), ('ε', "varepsilon"),
    ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('ϑ', "vartheta"), ('ι', "iota"), ('κ', "kappa"),
    ('λ', "lambda"), ('μ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ϖ', "varpi"), ('ρ', "rho"),
    ('ϱ', "varrho"), ('σ', "sigma"), ('ς', "varsigma"), ('τ', "tau"), ('υ', "upsilon"), ('ϕ', "phi"),
    ('φ', "varphi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"),
    ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"),
    ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"), ('ℓ', "ell"),
];

#[rustfmt::skip]
const SIGNS: [(char, &str); 30] = [
    ('∗', "ast"), ('⋆', "star"), ('′', "prime"), ('∞', "infty"), ('±', "pm"), ('∓', "mp"), ('×', "times"),
    ('·', "cdot"), ('÷', "div"), ('≤', "leq"), ('≥', "geq"), ('≠', "neq"), ('≈', "approx"), ('∼', "sim"),
    ('≡', "equiv"), ('∝', "propto"), ('∈', "in"), ('→', "rightarrow"), ('←', "leftarrow"),
    ('↔', "leftrightarrow"), ('⇒', "Rightarrow"), ('↑', "uparrow"), ('↓', "downarrow"), ('∂', "partial"),
    ('∇', "nabla"), ('∑', "sum"), ('∏', "prod"), ('∫', "int"), ('√', "surd"), ('∆', "Delta"),
];

fn named(all: &[(char, &str)], name: &str) -> Option<char> {
    all.iter().find(|(_, known)| *known == name).map(|&(character, _)| character)
}

pub(crate) fn letter_named(name: &str) -> Option<char> {
    named(&LETTERS, name)
}

pub(crate) fn sign_named(name: &str) -> Option<char> {
    named(&SIGNS, name)
}

/// Without its backslash.
pub(crate) fn command_of(character: char) -> Option<&'static str> {
    LETTERS.iter().chain(&SIGNS).find(|(known, _)| *known == character).map(|&(_, name)| name)
}
