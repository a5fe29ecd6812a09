"""The parts of a simulation, bootstrap or backtest, run on a Dask cluster."""

import pickle
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from ._calls import call
from ._display import Job, Progress, watched
from ._native import Error
from ._output import holding_warnings, threads, warn

# Small parts keep every worker busy to the end, and little is lost with a worker.
PARTS_PER_THREAD = 4
FEWEST_PARTS = 16

SECONDS_BETWEEN_LOOKS = 0.02


def distribute(
    client: Any,
    method: Callable[..., Any],
    /,
    *arguments: Any,
    parts: int | None = None,
    **options: Any,
) -> Any:
    """Gives exactly what `method(*arguments, **options)` gives, but computes it on a Dask cluster.

        sl.distribute(client, pool.simulate, paths=1_000_000, seed=1)
        sl.distribute(client, fit.bootstrap, replications=2000)
        sl.distribute(client, sl.backtest, [sl.afns(), sl.vasicek()], yields, first="2000")

    `client` is a `dask.distributed.Client`, and `method` is anything that takes `part=[k, n]`.
    `parts` is that n: by default 4 for each thread of the cluster and at least 16, but for a
    backtest one for each thread. A part runs on one thread. An error or Ctrl-C stops them all.
    """
    _check(client, method, parts, options)
    import cloudpickle  # It comes with Dask, and also takes a user's own function.

    count = _usual_parts(client, method) if parts is None else parts
    name, run = getattr(method, "__name__", "work"), uuid.uuid4().hex
    work = cloudpickle.dumps((method, arguments, options))
    futures = []
    try:
        # As a task and not as scattered data, the work outlives the worker that holds it.
        futures.append(client.submit(bytes, work, key=f"{name}_inputs-{run}"))
        keys = [f"{name}-{run}-{k}" for k in range(count)]
        futures += client.map(_run_part, range(count), key=keys, count=count, work=futures[0])
        done, warned = _collect(futures[1:], name)
    finally:
        client.cancel(futures)
    with holding_warnings() as of_whole:
        whole = call("combine", done)
    for text in dict.fromkeys(of_whole + warned):
        warn(text)
    return whole


def _check(client: Any, method: Any, parts: Any, options: dict[str, Any]) -> None:
    if not hasattr(client, "nthreads") or getattr(client, "asynchronous", False):
        raise Error("distribute: give first a dask.distributed.Client that is not asynchronous")
    if not callable(method):
        raise Error("distribute: give the method without calling it, as in pool.simulate")
    if getattr(method, "__module__", "") == "spreadlab" and "`part`" not in (method.__doc__ or ""):
        raise Error(
            f"distribute: `{method.__name__}` does not divide; "
            "portfolio simulations, bootstraps and backtests do"
        )
    if "part" in options:
        raise Error("distribute: it sets `part` itself; `parts` is their number")
    if parts is not None and not (hasattr(parts, "__index__") and parts >= 1):
        raise Error(f"distribute: `parts` must be a whole number of at least 1, not {parts!r}")


def _usual_parts(client: Any, method: Callable[..., Any]) -> int:
    available = sum(client.nthreads().values())
    # Each part of a backtest repeats the earlier fits that its own start from.
    if getattr(method, "__name__", "") == "backtest" and available:
        return available
    return max(FEWEST_PARTS, PARTS_PER_THREAD * available)


def _collect(futures: list[Any], name: str) -> tuple[list[Any], list[str]]:
    """The parts and their warnings. The first error to arrive is raised."""
    done: list[Any] = []
    warned: list[str] = []
    pending = set(futures)
    with Progress() as bar:
        while pending:
            bar.update((f"{name}, parts", len(done), len(futures)))
            ready = [future for future in pending if future.done()]
            for future in ready:
                pickled, warnings = future.result()
                # Otherwise Dask would compute it again if its worker were lost.
                future.release()
                with holding_warnings():
                    done.append(pickle.loads(pickled))
                warned += warnings
            pending.difference_update(ready)
            if not ready:
                time.sleep(SECONDS_BETWEEN_LOOKS)
    return done, warned


def _run_part(index: int, count: int, work: bytes) -> tuple[bytes, list[str]]:
    """Runs on a worker, which starts one task for each of its threads.

    It opens and makes the pickles itself, as Dask would do that outside the limit on threads.
    """
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_cancelled(job: Job | None) -> None:
        # Dask only marks a running task, as it cannot stop a thread.
        if task.state == "cancelled":
            raise CancelledError

    with threads(1), watched(stop_if_cancelled):
        with holding_warnings():
            method, arguments, options = pickle.loads(work)
        with holding_warnings() as warnings:
            part = method(*arguments, **options, part=[index, count])
        return pickle.dumps(part), warnings
