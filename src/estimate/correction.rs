//! How the speeds of a fit were corrected for their small-sample bias.

/// What a user chooses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CorrectionOptions {
    pub replications: usize,
    pub seed: u64,
    /// The least real part, per year, that an eigenvalue of K^P is corrected to.
    pub min_speed: f64,
}

impl Default for CorrectionOptions {
    fn default() -> Self {
        Self { replications: 1000, seed: 0, min_speed: 0.001 }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Correction {
    pub options: CorrectionOptions,
    /// Each corrected parameter, with the Monte Carlo standard error of its bias.
    pub errors: Vec<(String, f64)>,
    /// The replications that gave no estimate.
    pub failed: usize,
    /// Whether `min_speed` held the correction back.
    pub is_limited: bool,
}

impl Correction {
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let CorrectionOptions { replications, min_speed, .. } = self.options;
        let limited = self.is_limited.then(|| {
            format!(
                "the whole correction would take an eigenvalue of K^P below the `min_speed` of \
                 {min_speed} a year, so it was cut short; the data may well have a unit root"
            )
        });
        let failed = (20 * self.failed > replications).then(|| {
            format!(
                "the bias leaves out {} of {replications} replications that failed",
                self.failed
            )
        });
        limited.into_iter().chain(failed)
    }
}
