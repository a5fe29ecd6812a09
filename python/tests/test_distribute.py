"""Parts on a local Dask cluster, which listens on loopback only."""

import _thread
import os
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest
from distributed import Client, LocalCluster

import spreadlab as sl
from spreadlab import _display, _output

# Only a test that fails waits so long.
PATIENCE = 120


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


def pool(**terms: Any) -> Any:
    model = sl.cir_classes(["AA", "A", "BBB"], preset="schirm_cdo")
    return sl.portfolio(model, maturity=5, discount=0.05, **terms).add("BBB", 10)


def wait_until(holds: Callable[[], Any]) -> None:
    end = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < end
        time.sleep(0.02)


def running(client: Client) -> int:
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


def with_warnings(work: Callable[[], Any]) -> tuple[Any, list[str]]:
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        result = work()
    return result, [str(own.message) for own in given if own.category is sl.Warning]


def test_a_simulation_comes_back_whole_with_its_warnings(client: Client) -> None:
    simulate = pool(recovery=0.4).simulate
    whole, warned = with_warnings(lambda: simulate(paths=700, seed=1))
    joined, passed_on = with_warnings(lambda: sl.distribute(client, simulate, paths=700, seed=1))
    assert list(joined.pv_loss.values) == list(whole.pv_loss.values)
    assert passed_on == warned == joined.warnings and "spread_is" in warned[0]


@pytest.mark.filterwarnings("ignore::spreadlab.Warning")
def test_bootstraps_and_backtests_take_their_own_arguments(client: Client, yields: Any) -> None:
    model, rate = sl.vasicek().noise("riskfree", 0.003), yields.select(1).diff()
    restricted, general = sl.ou().fix(theta=0).fit(rate), sl.fit_ou(rate)
    cases: list[tuple[Any, list[Any], dict[str, Any]]] = [
        (model.fit(yields, starts=1).bootstrap, [], {"replications": 5, "seed": 3}),
        (general.bootstrap, [{"replications": 5}], {}),
        (sl.lr_test, [restricted, general], {"bootstrap": 5}),
        (sl.backtest, [[model, model], {"riskfree": yields}], {"first": "2002", "starts": 1}),
    ]
    for method, arguments, options in cases:
        joined = sl.distribute(client, method, *arguments, parts=3, **options)
        assert sl.to_json(joined) == sl.to_json(method(*arguments, **options))


def test_mistakes_are_errors_that_say_what_is_wrong(client: Client, yields: Any) -> None:
    simulate = pool().simulate
    cases: list[tuple[list[Any], dict[str, Any], str]] = [
        ([client, simulate], {"pahts": 100}, "did you mean `paths`"),
        ([client, simulate], {"paths": 1}, "`paths` must lie"),
        ([client, simulate], {"part": [0, 2]}, "sets `part` itself"),
        ([client, simulate], {"parts": 0}, "at least 1"),
        ([client, simulate(paths=4)], {}, "without calling it"),
        ([client, sl.vasicek().fit, yields], {}, "`fit` does not divide"),
        ([simulate, client], {}, "give first a dask"),
    ]
    for arguments, options, cause in cases:
        with pytest.raises(sl.Error, match=cause):
            sl.distribute(*arguments, **options)


def test_each_part_has_one_thread_and_is_counted(
    client: Client, monkeypatch: pytest.MonkeyPatch
) -> None:
    simulate, seen = pool().simulate, []

    def work(part: list[int]) -> Any:
        assert _output.Listener().threads == 1
        return simulate(paths=300, part=part)

    monkeypatch.setattr(_display.Progress, "update", lambda self, job: seen.append(job))
    assert sl.distribute(client, work, parts=5).paths == 300
    assert ("work, parts", 0, 5) in seen


def test_ctrl_c_stops_the_parts_that_are_running(client: Client, tmp_path: Path) -> None:
    def endless(part: list[int]) -> Any:
        (tmp_path / str(part[0])).touch()
        return sl.evaluate("loop { sleep(0.01); }")

    def press() -> None:
        try:
            wait_until(lambda: any(tmp_path.iterdir()))
        finally:
            _thread.interrupt_main()

    with ThreadPoolExecutor() as other, pytest.raises(KeyboardInterrupt):
        other.submit(press)
        sl.distribute(client, endless)
    wait_until(lambda: running(client) == 0)
    assert len(list(tmp_path.iterdir())) <= 2


def test_a_worker_that_is_ended_halfway_changes_nothing(
    client: Client, yields: Any, tmp_path: Path
) -> None:
    bootstrap, halfway = sl.fit_ou(yields.select(1).diff()).bootstrap, tmp_path / "halfway"
    workers = client.run(os.getpid).values()

    def work(part: list[int]) -> Any:
        if part[0] == part[1] // 2 and not halfway.exists():
            halfway.write_text(str(os.getpid()))
            time.sleep(PATIENCE)
        return bootstrap(replications=32, part=part)

    with ThreadPoolExecutor() as other:
        joined = other.submit(sl.distribute, client, work)
        wait_until(lambda: halfway.exists() and halfway.read_text())
        victim = int(halfway.read_text())
        assert victim in workers
        os.kill(victim, signal.SIGKILL)
        draws = joined.result().draws("kappa")
    assert list(draws) == list(bootstrap(replications=32).draws("kappa"))
    assert victim not in client.run(os.getpid).values()
