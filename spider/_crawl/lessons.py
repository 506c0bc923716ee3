"""What measuring the first pictures of a template has shown of its slots."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from .._originals.order import LINKED
from .._page.mentions import SPARE, Copy

_ENOUGH = 2  # items that have to agree
_MOST_SCOUTS = 6
_MOST_SLOTS = 200
_LIKELY_GUESSES = 2  # the others get one try
_FIRST_CHECK, _CHECK_SPACING = 3, 1.5


@dataclass
class Slot:
    wins: int = 0  # it gave the best file, alone or not
    misses: int = 0  # it gave nothing, another picture or, as a guess, nothing better
    pages: int = 0  # it gave a page
    beaten_by: dict[str, int] = field(default_factory=dict)


@dataclass
class Lesson:
    slots: dict[str, Slot] = field(default_factory=dict)
    measured: int = 0
    usual_area: int = 0
    thumbnails_match: bool = False
    underrated: list[str] = field(default_factory=list)  # slots that were spared, and then won

    @classmethod
    def from_json(cls, text: str) -> "Lesson":
        fields = json.loads(text or "{}")
        slots = {name: Slot(**slot) for name, slot in fields.pop("slots", {}).items()}
        return cls(slots, **fields)

    def to_json(self) -> str:
        return json.dumps(self, default=vars)

    def of(self, copy: Copy) -> Slot:
        return self.slots.get(copy.slot) or _UNTRIED

    def shortlist(self, copies: Sequence[Copy], failed: Collection[Copy] = ()) -> list[Copy]:
        """The copies that may still be the best. Of those that have proved equal, one will do."""
        if len(copies) == 1 and self.of(copies[0]).wins:
            return [copy for copy in copies if copy not in failed]
        guesses = [copy for copy in copies if copy.trust == "guess"]
        working = [copy for copy in copies if copy not in failed]
        alive = [c for c in working if not self._is_useless(c, working, guesses)]
        alive = [c for at, c in enumerate(alive) if not _waits_for_wider(c, alive[:at])]
        unbeaten = [c for c in alive if not any(self._beats(other, c) for other in alive)] or alive
        present = {copy.slot for copy in unbeaten}
        equals = [
            copy
            for copy in unbeaten
            if self.of(copy).wins >= _ENOUGH and copy.trust != "guess"
            if present.isdisjoint(self.of(copy).beaten_by)
        ]
        first = min(equals, key=lambda copy: self.of(copy).pages > 0, default=None)
        return [copy for copy in unbeaten if copy not in equals or copy is first]

    def _beats(self, winner: Copy, loser: Copy) -> bool:
        """Against the page's word, one item is not enough: its upload may just be small."""
        times = self.of(loser).beaten_by.get(winner.slot, 0)
        if not times or loser.slot in self.of(winner).beaten_by:
            return False
        if winner.trust == "guess" or winner.expected >= loser.expected:
            return True
        return times >= _ENOUGH and not (loser.trust == "sure" and loser.expected >= LINKED)

    def _is_useless(self, copy: Copy, working: list[Copy], guesses: list[Copy]) -> bool:
        """What the markup vouches for is asked for while nothing as good has worked.

        The first originals may just have been lost.
        """
        slot = self.of(copy)
        if slot.wins:
            return False
        if copy in guesses and any(self.of(other).wins for other in guesses):
            return True
        if slot.misses and copy in guesses[_LIKELY_GUESSES:]:
            return True
        is_vouched = copy.trust in ("sure", "shown")
        return slot.misses >= _ENOUGH and (
            not is_vouched or any(self.of(c).wins and c.expected >= copy.expected for c in working)
        )

    def is_settled(self, copies: Sequence[Copy]) -> bool:
        shortlist = self.shortlist(copies)
        return (
            len(shortlist) <= 1 or self.measured >= _MOST_SCOUTS or self.leads_to_pages(copies[0])
        )

    def is_small(self, area: int) -> bool:
        return 0 < 3 * area < self.usual_area

    def leads_to_pages(self, link: Copy) -> bool:
        return self.of(link).pages >= _ENOUGH and not self.of(link).wins

    def to_check(self, copies: Sequence[Copy], number: int) -> list[Copy]:
        """Of what is spared, what the list's item of this number asks for all the same."""
        if not (check := check_at(number)):
            return []
        shortlist = self.shortlist(copies)
        spared = [c for c in copies if c not in shortlist and SPARE not in c.slot]
        expected = max((copy.expected for copy in shortlist), default=0)
        named = [c for c in spared if c.trust != "guess" and c.expected > expected][:1]
        guesses = [copy for copy in spared if copy.trust == "guess"]
        if not guesses or any(copy.trust == "guess" and self.of(copy).wins for copy in shortlist):
            return named
        # The likeliest guess has every second check, the next every fourth, and so on.
        return [*named, guesses[((check & -check).bit_length() - 1) % len(guesses)]]

    def learn(
        self,
        winners: Sequence[Copy],
        losers: Sequence[Copy],
        missed: Sequence[Copy],
        pages: Sequence[Copy],
    ) -> None:
        self.measured = min(self.measured + 1, _MOST_SCOUTS)
        for copy in {*winners, *losers, *missed, *pages}:
            if len(self.slots) >= _MOST_SLOTS and copy.slot not in self.slots:
                continue
            slot = self.slots.setdefault(copy.slot, Slot())
            is_miss = copy in missed or (copy in losers and copy.trust == "guess")
            slot.wins = min(slot.wins + (copy in winners), _ENOUGH)
            slot.misses = min(slot.misses + is_miss, _ENOUGH)
            slot.pages = min(slot.pages + (copy in pages), _ENOUGH)
            for winner in winners if copy in losers else ():
                slot.beaten_by[winner.slot] = min(slot.beaten_by.get(winner.slot, 0) + 1, _ENOUGH)


_UNTRIED = Slot()


def _waits_for_wider(copy: Copy, wider: list[Copy]) -> bool:
    srcset, is_spare, _ = copy.slot.partition(SPARE)
    return bool(is_spare) and any(c.slot.startswith(srcset) or c.trust == "shown" for c in wider)


def check_at(number: int) -> int:
    """Which check falls on an item: 1 on the 3rd, then the 4th, 6th, 9th, 13th. 0 if none."""
    check, due = 1, _FIRST_CHECK
    while due < number:
        check, due = check + 1, int(due * _CHECK_SPACING)
    return check if due == number else 0
