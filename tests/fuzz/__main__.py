"""python -m tests.fuzz [SECONDS]: run each fuzzer that long, and print the seeds that fail."""

import itertools
import random
import sys
import time
import traceback

from tests.fuzz.targets import TARGETS

failures = {}
for target in TARGETS:
    end = time.monotonic() + float(sys.argv[1] if sys.argv[1:] else 60)
    slowest = (0, 0)
    for seed in itertools.count():
        start = time.monotonic()
        if start > end:
            break
        try:
            target(random.Random(seed))
        except Exception as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            if failures.setdefault((where.filename, where.lineno), seed) == seed:
                print(f"{target.__name__}, seed {seed}:\n{traceback.format_exc(-3)[-1500:]}")
        slowest = max(slowest, (time.monotonic() - start, seed))
    print(f"{target.__name__}: {seed} inputs; seed {slowest[1]} was slowest, at {slowest[0]:.2f} s")
sys.exit(bool(failures))
