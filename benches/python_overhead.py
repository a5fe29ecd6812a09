"""Times the same fits from Python and from a script. Run it where the wheel is installed.

usage: python_overhead.py [PROGRAM]     (default: the wheel's own command)

Fails if Python adds 10% or more to a fit.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import spreadlab as sl

ROUNDS = 5
REPEATS = 7
DATA = 'sample_data("treasury_par_monthly").par_to_zero()'

yields = sl.evaluate(DATA)
FITS: dict[str, Callable[[], object]] = {
    "afns().fit(yields, #{ starts: 1 }).loglik": lambda: sl.afns().fit(yields, starts=1).loglik,
    "afns().fit(yields).loglik": lambda: sl.afns().fit(yields).loglik,
}


def in_python(work: Callable[[], object], repeats: int) -> list[float]:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return times


def in_script(code: str) -> list[float]:
    program = sys.argv[1:] or [sys.executable, "-m", "spreadlab"]
    timed = f"for k in 0..{REPEATS} {{ let began = timestamp(); {code}; print(began.elapsed); }}"
    output = subprocess.check_output([*program, "eval", f"let yields = {DATA}; {timed}"])
    return [float(line) for line in output.split()]


def main() -> int:
    worst = 0.0
    for code, work in FITS.items():
        # The two take turns, so that a busy machine slows both.
        of_script, of_python = [], []
        for _ in range(ROUNDS):
            of_script += in_script(code)
            of_python += in_python(work, REPEATS)
        script, python = statistics.median(of_script), statistics.median(of_python)
        worst = max(worst, python / script - 1)
        print(f"{code}: script {script:.4f} s, Python {python:.4f} s, {python / script - 1:+.1%}")
    call = statistics.median(in_python(lambda: sl.sqrt(2), 1000))
    print(f"One call takes {1e3 * call:.2f} ms.")
    return int(worst >= 0.1)


if __name__ == "__main__":
    sys.exit(main())
