//! Whether `x.f(y)` calls a native function or the script's own `fn f(x, y)`.
//!
//! A name that spreadlab gains must not change a script that already defines it. So the script's
//! function comes first, unless the first release had a native one of that name, or `x` is of a
//! later type that has the method. The two lists below never change.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::signature::Signature;

const FIRST_NAMES: &str = "\
    abs add add_file affine_model afns afns_credit after arg assert assert_close at \
    autocorrelations backtest bakshi_madan_zhang barrier_probability between bond_price \
    bootstrap bounded call_price cdf cdf_error cds_spread cds_value christensen_lopez cir \
    cir_classes ckls column compare contributions convexity correlation correlations credit \
    crossing_probability curve curve_correlations curve_volatilities default_probability \
    deviations dickey_fuller diebold_li diebold_mariano diff diffusion distribution draws drift \
    drop_missing dynamics errors events exact exp expected_short_rate expected_shortfall \
    expected_shortfall_error extended_schmid_zagst f_test factor factor_correlations filter fit \
    fit_ckls fit_curve fit_curves fit_in_stages fit_jump_ou fit_ou fix forecast forecasts \
    forward forward_rate free from_continuous group half_lives histogram impulse_response \
    initial_horizon interpolate interval join jump_ou keep kernel_density kernel_diffusion lag \
    load loadings log loglik long_run_levels lr_test match_curve maturing max maxima mean min \
    minima named noise nth_to_default observe ols on only ou panel par_rate par_to_zero param \
    param_matrix param_panel path plot portfolio positive prefix price principal_components \
    put_price quantile quantile_error random_walk_rmse read_bonds read_panel regress_residuals \
    regroup rename resample rmse row sample_bonds sample_data save schmid_zagst sd select \
    short_rate shown_in simulate simulate_jointly simulate_paths specification_search split \
    spread spreads static_curve sum summary survival svensson_yields table term_premium \
    through_time titled titman_torous to_continuous to_json tranche value value_at_risk \
    value_at_risk_error values vasicek volatility warn with_column with_defaults with_errors \
    without z_spread zero_price zero_yield zero_yields";

const FIRST_TYPES: &str = "\
    array backtest bond_set bootstrap bootstrap_test components curve curve_set dickey_fuller \
    distribution dm_test expression f_test factor_paths filtered fit forecast kernel_estimate \
    losses lr_test model monte_carlo panel portfolio process regression residual_regression \
    series_fit series_paths simulation specification_search table tranche";

/// Whether no script's function of this name can be called as a method.
pub(super) fn is_reserved(name: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| FIRST_NAMES.split(' ').collect());
    NAMES.contains(name)
}

/// Whether the native function leaves a call to the script's own function of its name.
pub(super) fn gives_way(native: &Signature) -> bool {
    static TYPES: LazyLock<HashSet<&str>> = LazyLock::new(|| FIRST_TYPES.split(' ').collect());
    !is_reserved(&native.name) && native.owner.as_deref().is_none_or(|owner| TYPES.contains(owner))
}
