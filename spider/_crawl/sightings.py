"""What each page of the gallery has shown and left in doubt, kept in the ledger."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field

from .._judgement.doubts import Facts
from .._judgement.profile import Profile
from .._site.frame import Frame
from .._storage import notes
from .._storage.entry import Entry
from .._storage.ledger import Ledger

_MOST_PROFILES = 100


@dataclass(eq=False)
class Candidate:
    """The entry that a doubt becomes if it is taken."""

    entry: Entry
    facts: Facts
    cluster: str = ""
    link: str = ""


@dataclass(eq=False)
class Sighting:
    profile: Profile
    candidates: list[Candidate] = field(default_factory=list)
    unless_taken: Entry | None = None  # how the page ends if none of them is

    def to_json(self) -> str:
        return json.dumps(self, default=lambda x: x.to_json() if isinstance(x, Entry) else vars(x))

    @classmethod
    def from_json(cls, text: str) -> "Sighting":
        fields = json.loads(text)
        return cls(
            Profile(**fields["profile"]),
            [Candidate(**c | {"entry": Entry.from_json(c["entry"])}) for c in fields["candidates"]],
            Entry.from_json(fields["unless_taken"]) if fields["unless_taken"] else None,
        )


class Sightings:
    """Of one start URL. Those of other workers and earlier runs come in with `refresh`."""

    def __init__(self, ledger: Ledger, root: str) -> None:
        self._ledger, self._prefix = ledger, notes.sighting(root, "")
        self._with_doubts: dict[str, Sighting] = {}
        self._known: set[str] = set()
        self._profiles: dict[str, Profile] = {}
        self.frame = Frame()

    def add(self, sighting: Sighting) -> None:
        self._ledger.set_note(self._prefix + sighting.profile.url, sighting.to_json())
        self._take_in(sighting)

    def profile_of(self, url: str) -> Profile:
        if url not in self._profiles:
            text = self._ledger.note(self._prefix + url)
            if len(self._profiles) > _MOST_PROFILES:
                self._profiles.clear()
            self._profiles[url] = Profile(**json.loads(text)["profile"]) if text else Profile(url)
        return self._profiles[url]

    def refresh(self) -> None:
        for name, text in self._ledger.notes(self._prefix):
            if name.removeprefix(self._prefix) not in self._known:
                self._take_in(Sighting.from_json(text))

    def _take_in(self, sighting: Sighting) -> None:
        self._known.add(url := sighting.profile.url)
        self.frame.add(sighting.profile)
        if sighting.candidates:
            self._with_doubts[url] = sighting

    def __iter__(self) -> Iterator[Sighting]:
        """In an order that does not depend on that of the answers."""
        return (
            self._with_doubts[url] for url in sorted(self._with_doubts, key=lambda u: (len(u), u))
        )
