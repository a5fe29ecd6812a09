//! Methods that call a closure with two arguments.
//!
//! Rhai 1.27 swaps the two when the closure captures nothing, so that `reduce(|sum, x| sum + x * x)`
//! squares the sum. Its `sort` also ignores a comparison that fails or is not an integer.

use rhai::{Array, Dynamic, Engine, EvalAltResult, FnPtr, Map, NativeCallContext};

use super::convert::{FromScript, Outcome};

/// Passes `first` and `second`, then `index` too if the function wants it. A function of one
/// argument gets `second` as its `this`.
fn call(
    context: &NativeCallContext,
    function: &FnPtr,
    first: Dynamic,
    second: &Dynamic,
    index: usize,
) -> Outcome<Dynamic> {
    let wants_other_arguments = |result: &Outcome<Dynamic>| matches!(result.as_ref().map_err(AsRef::as_ref), Err(EvalAltResult::ErrorFunctionNotFound(name, _)) if name.starts_with(function.fn_name()));
    let mut result = function.call_raw(context, None, [first.clone(), second.clone()]);
    if wants_other_arguments(&result) {
        result = function.call_raw(
            context,
            None,
            [first.clone(), second.clone(), (index as i64).into()],
        );
    }
    if wants_other_arguments(&result) {
        result = function.call_raw(context, Some(&mut second.clone()), [first]);
    }
    result
}

/// The entries for which the function is true, and the others.
fn partition(context: &NativeCallContext, map: &Map, test: &FnPtr) -> Outcome<(Map, Map)> {
    let (mut passed, mut failed) = (Map::new(), Map::new());
    for (index, (key, value)) in map.iter().enumerate() {
        let passes = bool::from_script(&call(context, test, key.as_str().into(), value, index)?)?;
        if passes { &mut passed } else { &mut failed }.insert(key.clone(), value.clone());
    }
    Ok((passed, failed))
}

/// A stable binary insertion, which cannot fail on an order that contradicts itself.
fn sorted(context: &NativeCallContext, array: &Array, order: &FnPtr) -> Outcome<Array> {
    let mut sorted = Array::with_capacity(array.len());
    for item in array {
        let (mut low, mut high) = (0, sorted.len());
        while low < high {
            let middle = (low + high) / 2;
            let answer = order.call_raw(context, None, [item.clone(), sorted[middle].clone()])?;
            let comes_first =
                answer.as_bool().or_else(|_| f64::from_script(&answer).map(|sign| sign < 0.0))?;
            if comes_first { high = middle } else { low = middle + 1 }
        }
        sorted.insert(low, item.clone());
    }
    Ok(sorted)
}

pub(super) fn configure(engine: &mut Engine) {
    for (name, backwards) in [("reduce", false), ("reduce_rev", true)] {
        let reduce =
            move |context: NativeCallContext, array: &mut Array, step: FnPtr, initial: Dynamic| {
                let mut indices =
                    (0..array.len()).map(|k| if backwards { array.len() - 1 - k } else { k });
                indices.try_fold(initial, |total, index| {
                    call(&context, &step, total, &array[index], index)
                })
            };
        engine.register_fn(name, reduce);
        engine.register_fn(
            name,
            move |context: NativeCallContext, array: &mut Array, step: FnPtr| {
                reduce(context, array, step, Dynamic::UNIT)
            },
        );
    }
    for name in ["sort", "sort_by"] {
        engine.register_fn(name, |context: NativeCallContext, array: &mut Array, order: FnPtr| {
            sorted(&context, array, &order).map(|sorted| *array = sorted)
        });
    }
    engine.register_fn(
        "map",
        |context: NativeCallContext, map: &mut Map, change: FnPtr| -> Outcome<Map> {
            let entries = map.iter().enumerate();
            entries
                .map(|(index, (key, value))| {
                    Ok((key.clone(), call(&context, &change, key.as_str().into(), value, index)?))
                })
                .collect()
        },
    );
    engine.register_fn("filter", |context: NativeCallContext, map: &mut Map, test: FnPtr| {
        partition(&context, map, &test).map(|(passed, _)| passed)
    });
    for (name, keeps_passed) in [("retain", true), ("drain", false)] {
        engine.register_fn(
            name,
            move |context: NativeCallContext, map: &mut Map, test: FnPtr| -> Outcome<Map> {
                let (passed, failed) = partition(&context, map, &test)?;
                let (kept, removed) =
                    if keeps_passed { (passed, failed) } else { (failed, passed) };
                *map = kept;
                Ok(removed)
            },
        );
    }
}
