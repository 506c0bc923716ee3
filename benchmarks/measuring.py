"""Timing, and the table of results."""

import math
import os
import subprocess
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


def run_process(command, **options):
    """Returns the seconds and the peak megabytes of a process."""
    start = time.perf_counter()
    with subprocess.Popen(command, **options) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    agree(process.returncode, 0, f"the exit code of {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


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
