//! Tests between fits.

use crate::estimate::compare::{LrTest, compare, lr_test};
use crate::estimate::fit::Fit;
use crate::script::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    registry.function("lr_test(restricted, general)", |call| {
        let test = lr_test(&call.arg(0)?, &call.arg(1)?)?;
        test.caveats.iter().for_each(|caveat| call.host.warn(caveat));
        Ok(test)
    });
    registry.property("statistic", |test: &LrTest| Ok(test.statistic));
    registry.property("df", |test: &LrTest| Ok(test.df));
    registry.property("p_value", |test: &LrTest| Ok(test.p_value));
    registry.property("warnings", |test: &LrTest| Ok(test.caveats.clone()));
    registry.function("compare(fits)", |call| {
        compare(&call.arg::<Vec<Fit>>(0)?.iter().collect::<Vec<_>>())
    });
}
