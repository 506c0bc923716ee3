"""The memory that the threads of a process may take together, to decode pictures."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

DEFAULT_BUDGET = 128 * 2**20
_ALONE = 2.5  # times the budget, up to which one picture is decoded while no other is
_SMALL = 64  # a picture that takes less than this part of the budget never waits


class Budget:
    """Makes threads wait for room."""

    def __init__(self) -> None:
        self.limit, self.in_use = DEFAULT_BUDGET, 0
        self._changed = threading.Condition()

    @contextmanager
    def taken(self, size: int) -> Iterator[bool]:
        """Hold so many bytes, once they are free. Gives False at once if they never will be."""
        if size > _ALONE * self.limit or size < self.limit // _SMALL:
            yield size <= self.limit
            return
        with self._changed:
            self._changed.wait_for(lambda: not self.in_use or self.in_use + size <= self.limit)
            self.in_use += size
        try:
            yield True
        finally:
            with self._changed:
                self.in_use -= size
                self._changed.notify_all()


DECODING = Budget()
