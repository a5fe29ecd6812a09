"""Times spreadlab beside its peers, on two threads, and at ten times the usual sizes.

usage: compare.py PROGRAM [peers] [credit] [threads] [growth]     (default: all four)

For `peers`, the variable YIELDS may name a file of yields, as in jobs.rhai, and ROUNDS says
of how many rounds each figure is the median (default: 5).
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
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"
    import compiled_peers
    import peers

    warnings.simplefilter("ignore")
    given = {"yields": os.environ["YIELDS"]} if "YIELDS" in os.environ else {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        jobs(program, 1, folder=name, jobs="acm", **given)
        works = {
            "afns_loglik": (peers.afns_loglik(folder), 101),
            "afns_fit": (compiled_peers.afns_fit(folder), 3),
            "joint_loglik": (peers.joint_loglik(folder), 31),
            "bound_fit": (compiled_peers.bound_fit(folder), 1),
            "acm": (peers.acm(folder), 9),
            "jump_fit": (peers.jump_fit(folder), 5),
            "pool_minimal": (peers.pool(False), 1),
            "pool_maximal": (peers.pool(True), 1),
        }
    rounds = []
    for _ in range(int(os.environ.get("ROUNDS", "5"))):
        ours = jobs(program, 1, **given)
        theirs = {job: median_time(*work) for job, work in works.items()}
        times = {job: seconds for job, (seconds, _) in theirs.items()}
        times |= dict.fromkeys(
            ["afns_default_fit", "backtest", "classes_default_fit"], times["afns_fit"]
        )
        times["joint_fit"] = 100 * times["joint_loglik"]
        rounds.append(
            {job: (ours[job][0], peer, peer / ours[job][0]) for job, peer in times.items()}
        )
    print(f"{'job':20} {'seconds':>9} {'peer':>9} {'ratio':>7}  result, and the peer's")
    for job in (job for job in ours if job in times):
        seconds, peer, ratio = (statistics.median(own[job][k] for own in rounds) for k in range(3))
        check = f"{theirs[job][1]:.3f}" if job in theirs and job != "afns_loglik" else ""
        print(f"{job:20} {seconds:9.6f} {peer:9.4f} {ratio:7.1f}  {ours[job][1]:.3f} {check}")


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
