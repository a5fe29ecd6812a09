"""Times a long bootstrap on one thread, and on a local Dask cluster of two one-thread workers.

Run it on an idle machine with two cores or more, where a release wheel is installed:

    python benches/distribute.py [REPLICATIONS]

It fails if the results differ, or if the cluster is not 1.7 times as fast. Without a number, it
takes as many replications as one thread does in about 20 seconds. Starting the cluster is not timed.
"""

import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

from distributed import Client, LocalCluster

import spreadlab as sl

TARGET = 1.7
SECONDS = 20
ROUNDS = 3


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def main() -> None:
    yields = sl.sample_data("treasury_par_monthly").between("1995", "2007").par_to_zero()
    fit = sl.afns(kp="diagonal").fit(yields)

    def alone(replications: int) -> Any:
        with sl.threads(1):
            return fit.bootstrap(replications=replications)

    count = int(sys.argv[1]) if sys.argv[1:] else round(SECONDS * 40 / timed(lambda: alone(40))[0])
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        # The workers import spreadlab with their first part.
        sl.distribute(client, fit.bootstrap, replications=16)
        ratios = []
        for _ in range(ROUNDS):
            one, whole = timed(lambda: alone(count))
            two, joined = timed(lambda: sl.distribute(client, fit.bootstrap, replications=count))
            if sl.to_json(joined) != sl.to_json(whole):
                sys.exit("the results differ")
            ratios.append(one / two)
            print(f"{count} replications: one thread {one:.2f} s, two workers {two:.2f} s")
    ratio = statistics.median(ratios)
    print(f"Two workers are {ratio:.2f} times as fast, by the median of {ROUNDS} rounds.")
    if ratio < TARGET:
        sys.exit(f"the target is {TARGET}")


if __name__ == "__main__":
    main()
