"""Timing, and the table of results."""

import math
import subprocess
import sys
import time


def race(*contestants, rounds=7):
    """Run each in turn, several times over. Returns their best seconds and their answers."""
    best, answers = [math.inf] * len(contestants), [None] * len(contestants)
    for _ in range(rounds):
        for at, contestant in enumerate(contestants):
            answers[at] = None
            start = time.perf_counter()
            answers[at] = contestant()
            best[at] = min(best[at], time.perf_counter() - start)
    return best, answers


def agree(ours, theirs, what):
    if ours != theirs:
        raise SystemExit(f"the answers differ: {what}")


# A child inherits its parent's peak memory, so a small process stands between them.
_WATCHER = """import resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
if done.returncode:
    sys.exit(done.stderr or done.returncode)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024e-6)
"""


def run_process(command):
    """Returns the seconds and the peak megabytes of a process, on Linux."""
    return tuple(
        map(float, subprocess.check_output([sys.executable, "-c", _WATCHER, *command]).split())
    )


def duration(seconds):
    for unit, scale in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= scale:
            return f"{seconds / scale:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def row(work, result, target="", met=True):
    print(f"| {work} | {result} | {target}{'' if met else ' MISSED'} |", flush=True)


def ratio_row(work, ours, theirs, peer, target=None):
    result = f"{duration(ours)}; {peer} {duration(theirs)}; {theirs / ours:.3g}x"
    row(work, result, f"{target}x" if target else "", not target or theirs / ours >= target)
