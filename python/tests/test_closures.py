"""Python functions as closures, threads, Ctrl-C and forks."""

import math
import multiprocessing
import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest

import spreadlab as sl
from spreadlab._display import Job, watched


def test_solvers_take_python_functions() -> None:
    assert sl.integrate(math.sin, 0, math.pi) == pytest.approx(2, abs=1e-10)
    x = np.arange(5.0)
    found = sl.least_squares(lambda p: p.a + p["b"] * x - (1 + 2 * x), {"a": 0, "b": 0}, starts=1)
    assert found.params == pytest.approx({"a": 1, "b": 2}, abs=1e-7)


@pytest.mark.filterwarnings("ignore::spreadlab.Warning")
def test_a_function_gets_as_many_arguments_as_it_takes(yields: Any, fit: Any) -> None:
    assert yields.map(lambda row: row["5y"]).column("value")[0] == yields.column("5y")[0]
    assert yields.map(lambda row, date: int(date[:4])).column("value")[-1] == 2002
    derived = fit.derive(lambda model: 2 * model.params.kappa)
    assert derived.error == pytest.approx(2 * fit.errors.kappa, rel=1e-4)
    at_state = fit.derive(lambda model, state: model.zero_yield(5, state))
    assert at_state.value == pytest.approx(fit.model.zero_yield(5, fit.state))
    with pytest.raises(sl.Error, match="must take 1 argument"):
        sl.find_root(lambda a, b: 0, 0, 1)


def test_an_exception_comes_back_as_itself() -> None:
    raised, calls = LookupError("mine"), []

    def failing(p: Any) -> float:
        calls.append(p)
        if len(calls) == 3:
            raise raised
        return float(p.x**2)

    with pytest.raises(LookupError) as caught:
        sl.minimize(failing, {"x": 1})
    assert caught.value is raised and len(calls) == 3
    with pytest.raises(ZeroDivisionError):
        sl.evaluate("try { f.call(0) } catch { 1 }", f=lambda x: 1 / x)


def test_an_optimiser_steps_back_from_our_own_error() -> None:
    found = sl.minimize(lambda p: 100 * p.x - sl.log(p.x), {"x": 1}, starts=1)
    assert found.params.x == pytest.approx(0.01, rel=1e-4)
    with pytest.raises(sl.Error, match="not defined") as caught:
        sl.find_root(sl.sqrt, -2, -1)
    assert isinstance(caught.value.__cause__, sl.Error)


def test_only_the_warnings_at_the_answer_count() -> None:
    def function(x: float) -> float:
        sl.warn(f"at {x:.3f}")
        return x**3 - 8

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sl.find_root(function, 0, 10)
    assert [str(warning.message) for warning in caught] == ["at 2.000"]


def test_a_function_runs_on_the_calling_thread_and_may_call_again() -> None:
    def inner(x: float) -> Any:
        assert threading.current_thread() is threading.main_thread()
        return sl.integrate(lambda t: t, 0, x) - 2

    with sl.threads(1):
        assert sl.find_root(inner, 0, 5) == pytest.approx(2)


def test_calls_from_several_threads_overlap() -> None:
    meeting = threading.Barrier(3, timeout=60)

    def work(k: int) -> Any:
        return sl.evaluate("meet.call(); k * k", meet=lambda: meeting.wait(), k=k)

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(work, range(3))) == [0, 1, 4]


@pytest.mark.parametrize("work", [lambda: sl.sleep(3600), lambda: sl.evaluate("loop {}")])
def test_python_runs_during_long_work_and_ctrl_c_stops_it(work: Any) -> None:
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    assert sl.sqrt(4) == 2


def test_progress_is_told_and_a_watcher_can_stop_the_work(fit: Any) -> None:
    def stop(job: Job | None) -> None:
        if job and job[1] > 0:
            raise TimeoutError(job[0], job[2])

    with watched(stop), pytest.raises(TimeoutError) as caught:
        fit.bootstrap(replications=10_000)
    assert caught.value.args == ("bootstrap", 10_000)


def premium(seed: int) -> Any:
    pool = sl.portfolio(sl.cir_classes(["A"]), maturity=1, discount=0, spread_is="intensity")
    return pool.add("A", 5).simulate(paths=5000, seed=seed).tranche(0, 1).premium


def test_results_do_not_depend_on_the_threads() -> None:
    with sl.threads(3):
        on_three = premium(1)
    assert on_three == premium(1) != premium(2)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own() -> None:
    wanted, context = premium(1), multiprocessing.get_context("fork")
    answers = context.Queue()
    child = context.Process(target=lambda: answers.put(premium(1)), daemon=True)
    child.start()
    assert answers.get(timeout=60) == wanted
