"""The ledger of a store, in three Redis hashes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._storage.entry import FORMAT_VERSION, Entry, StoreError, check_version
from .._storage.ledger import migrate
from .connection import VANISHED, reporting


class RedisLedger:
    @reporting()
    def __init__(self, redis: Any, prefix: str) -> None:
        self._redis = redis
        self._entries, self._folders, self._notes = (
            f"{prefix}:{name}" for name in ("entries", "folders", "notes")
        )
        self._sizes = dict.fromkeys((self._entries, self._folders, self._notes), 0)
        redis.set(f"{prefix}:version", FORMAT_VERSION, nx=True)
        version = int(redis.get(f"{prefix}:version"))
        check_version(version, f"Redis under {prefix}")
        if version == 1:
            migrate(self)
        if version < FORMAT_VERSION:
            redis.pipeline().delete(f"{prefix}:paths").set(
                f"{prefix}:version", FORMAT_VERSION
            ).execute()

    @reporting()
    def get(self, keys: Sequence[str]) -> list[Entry | None]:
        found = self._checked(self._redis.pipeline().hmget(self._entries, keys)) if keys else []
        return [Entry.from_json(text) if text else None for text in found]

    @reporting()
    def put(self, entries: Iterable[Entry]) -> None:
        if texts := {entry.key: entry.to_json() for entry in entries}:
            self._checked(self._redis.pipeline().hset(self._entries, mapping=texts))

    def _checked(self, commands: Any) -> Any:
        """Run a pipeline, and make sure that no hash has shrunk: we never delete from them."""
        for key in self._sizes:
            commands.hlen(key)
        first, *sizes = commands.execute()
        if any(size < known for size, known in zip(sizes, self._sizes.values(), strict=True)):
            raise StoreError(VANISHED)
        self._sizes = dict(zip(self._sizes, sizes, strict=True))
        return first

    def entries(self) -> Iterator[Entry]:
        with reporting():
            self._checked(self._redis.pipeline().ping())
            texts = dict(self._redis.hscan_iter(self._entries, count=1000))  # a scan may repeat
        return map(Entry.from_json, texts.values())

    @reporting()
    def take_positions(self, folder: str, count: int) -> int:
        return int(self._redis.hincrby(self._folders, folder, count)) - count + 1

    @reporting()
    def note(self, name: str) -> str:
        return str(self._redis.hget(self._notes, name) or "")

    @reporting()
    def notes(self, prefix: str) -> list[tuple[str, str]]:
        pattern = re.sub(r"[][*?\\]", r"\\\g<0>", prefix) + "*"
        return list(self._redis.hscan_iter(self._notes, pattern, count=5000))

    @reporting()
    def set_note(self, name: str, value: str) -> None:
        self._redis.hset(self._notes, name, value)

    @reporting()
    def first_note(self, name: str, proposed: str) -> str:
        return proposed if self._redis.hsetnx(self._notes, name, proposed) else self.note(name)

    def close(self) -> None:
        self._redis.close()
