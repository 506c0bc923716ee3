"""What has been seen and finished in this run, as opposed to what the ledger keeps for good."""

from collections.abc import Sequence
from typing import Protocol

from .._network.turns import LocalTurns, Turns


class Run(Protocol):
    is_shared: bool

    @property
    def turns(self) -> Turns: ...

    def claim(self, keys: Sequence[str], owner: str) -> list[bool]:
        """Claim keys for the page that lists them, and return which are that page's, and open."""

    def settle(self, key: str) -> bool:
        """Close a key. False if it was closed already."""

    def reopen(self, key: str) -> bool:
        """Open a closed key again, and return False if it was not closed."""

    def has_claimed(self, key: str) -> bool: ...

    def unsettled(self) -> dict[str, str]:
        """Return the open keys, with their owners."""

    def count(self, name: str, change: int = 0) -> int: ...

    def may_wrap_up(self) -> bool:
        """Return whether no worker has anything to do. One calls this when it is idle itself."""

    def finish(self) -> None: ...

    def is_finished(self) -> bool: ...

    def close(self) -> None: ...


class LocalRun:
    is_shared = False

    def __init__(self) -> None:
        self.turns = LocalTurns()
        self._open: dict[str, str] = {}
        # By their hashes, as each picture has several long names.
        self._settled: set[int] = set()
        self._counts: dict[int, int] = {}
        self._finished = False

    def claim(self, keys: Sequence[str], owner: str) -> list[bool]:
        return [
            hash(key) not in self._settled and self._open.setdefault(key, owner) == owner
            for key in keys
        ]

    def settle(self, key: str) -> bool:
        self._settled.add(hash(key))
        return self._open.pop(key, None) is not None

    def reopen(self, key: str) -> bool:
        if is_closed := hash(key) in self._settled:
            self._settled.remove(hash(key))
            self._open[key] = ""
        return is_closed

    def has_claimed(self, key: str) -> bool:
        return key in self._open or hash(key) in self._settled

    def unsettled(self) -> dict[str, str]:
        return dict(self._open)

    def count(self, name: str, change: int = 0) -> int:
        total = self._counts.get(hash(name), 0) + change
        if change:
            self._counts[hash(name)] = total
        return total

    def may_wrap_up(self) -> bool:
        return True

    def finish(self) -> None:
        self._finished = True

    def is_finished(self) -> bool:
        return self._finished

    def close(self) -> None:
        self._settled.clear()
