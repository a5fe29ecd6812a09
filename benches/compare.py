"""Times spreadlab beside its peers, on two threads, and at ten times the usual sizes.

usage: compare.py PROGRAM [peers] [credit] [threads] [growth]     (default: all four)

For `credit`, the variable QUOTES may name a file of spreads, as in credit.rhai.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).parent


def median_time(work: Callable[[], object], repeats: int) -> tuple[float, object]:
    times, result = [], None
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return statistics.median(times), result


def run(program: str, script: str, threads: int, **settings: object) -> tuple[str, float]:
    """The script's output, and its peak memory in MB."""
    command = [program, "run", str(HERE / script), "--threads", str(threads)]
    command += [f"--set={name}={value}" for name, value in settings.items()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        output = child.stdout.read().decode() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"this failed: {' '.join(command)}")
    return output, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def jobs(program: str, threads: int, **settings: object) -> dict[str, tuple[float, float]]:
    lines = map(str.split, run(program, "jobs.rhai", threads, **settings)[0].splitlines())
    return {name: (float(seconds), float(figure)) for name, seconds, figure in lines}


def beside_peers(program: str) -> None:
    # The linear algebra libraries read these as they load.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    import peers

    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        ours, folder = jobs(program, 1, folder=name), Path(name)
        theirs = {
            "afns_fit": median_time(peers.afns_fit(folder), 3),
            "joint_loglik": median_time(peers.joint_loglik(folder), 31),
            "jump_fit": median_time(peers.jump_fit(folder), 5),
            "pool_minimal": median_time(peers.pool(False), 3),
            "pool_maximal": median_time(peers.pool(True), 1),
        }
    peer_times = {job: seconds for job, (seconds, _) in theirs.items()}
    peer_times |= dict.fromkeys(["afns_default_fit", "backtest"], peer_times["afns_fit"])
    peer_times["joint_fit"] = 100 * peer_times["joint_loglik"]
    print(f"{'job':20} {'seconds':>8} {'peer':>8} {'ratio':>7}  result, and the peer's")
    for job, (seconds, figure) in ours.items():
        peer = peer_times.get(job)
        beside = f"{peer:8.3f} {peer / seconds:7.1f}" if peer else 16 * " "
        check = f"{theirs[job][1]:.3f}" if job in theirs else ""
        print(f"{job:20} {seconds:8.4f} {beside}  {figure:.3f} {check}")


def beside_credit_peers(program: str) -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    import credit_peers

    given = {"quotes": os.environ["QUOTES"]} if "QUOTES" in os.environ else {}
    with tempfile.TemporaryDirectory() as folder:
        ours, *figures = map(
            float, run(program, "credit.rhai", 1, folder=folder, **given)[0].split()
        )
        quotes = credit_peers.read(Path(folder) / "quotes.csv")

    def show(name: str, seconds: float, figures: list[float]) -> None:
        in_bp = " ".join(f"{1e4 * figure:.5g}" for figure in figures)
        print(f"{name:10} {seconds:8.4f} {seconds / ours:7.1f}  {in_bp}", flush=True)

    print(f"{'':10} {'seconds':>8} {'ratio':>7}  premiums, then the first name's deltas, in bp")
    show("spreadlab", ours, figures)
    for peer in credit_peers.quantlib, credit_peers.financepy:
        # Numba compiles on the first call.
        peer(quotes[:2])
        began = time.perf_counter()
        premiums, deltas = peer(quotes)
        show(peer.__name__, time.perf_counter() - began, [*premiums, *deltas[0]])


def on_two_threads(program: str) -> None:
    parallel = "afns_default_fit,backtest,pool_minimal,pool_maximal,classes_default_fit"
    # A shared machine's speed drifts, so each ratio is the median of several pairs of runs.
    pairs = [[jobs(program, threads, jobs=parallel) for threads in (1, 2)] for _ in range(3)]
    print(f"{'job':20} {'speed-up':>8}  same result")
    for job in pairs[0][0]:
        ratio = statistics.median(one[job][0] / two[job][0] for one, two in pairs)
        print(f"{job:20} {ratio:8.2f}  {all(one[job][1] == two[job][1] for one, two in pairs)}")
    start = median_time(lambda: subprocess.check_output([program, "eval", "1"]), 21)[0]
    print(f"`eval 1` takes {1000 * start:.0f} ms")


def at_ten_times(program: str) -> None:
    print(f"{'ten times the':16} {'seconds':>16} {'growth':>7} {'MB':>12}")
    fits = ["dates", "series", "series_one_noise", "gaps", "bound_dates", "bond_dates", "bonds"]
    for job in [*fits, "names", "paths"]:
        (usual, small), (large, big) = (
            run(program, "growth.rhai", 1, job=job, times=times) for times in (1, 10)
        )
        seconds = f"{float(usual):7.3f} {float(large):8.3f} {float(large) / float(usual):7.1f}"
        print(f"{job:16} {seconds} {small:6.0f} {big:5.0f}")


if __name__ == "__main__":
    # A child inherits its parent's peak memory, so the peers' libraries load last.
    parts = {"growth": at_ten_times, "threads": on_two_threads, "peers": beside_peers}
    parts["credit"] = beside_credit_peers
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(parts):
        sys.exit(__doc__)
    for part, report in parts.items():
        if part in (sys.argv[2:] or parts):
            report(sys.argv[1])
            print(flush=True)
