"""What measuring the first pictures of a template has shown of its slots."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from .._page.mentions import Copy

_ENOUGH = 2  # items that have to agree
_MOST_SCOUTS = 6
_MOST_SLOTS = 200


@dataclass
class Slot:
    wins: int = 0  # it gave the most pixels, alone or not
    misses: int = 0  # it gave nothing, or another picture
    pages: int = 0  # it gave a page
    beaten_by: list[str] = field(default_factory=list)


@dataclass
class Lesson:
    slots: dict[str, Slot] = field(default_factory=dict)
    measured: int = 0
    usual_area: int = 0
    thumbnails_match: bool = False

    @classmethod
    def from_json(cls, text: str) -> "Lesson":
        fields = json.loads(text or "{}")
        slots = {name: Slot(**slot) for name, slot in fields.pop("slots", {}).items()}
        return cls(slots, **fields)

    def to_json(self) -> str:
        return json.dumps(self, default=vars)

    def of(self, copy: Copy) -> Slot:
        return self.slots.get(copy.slot) or Slot()

    def shortlist(self, copies: Sequence[Copy]) -> list[Copy]:
        """The copies that may still be the best. Of those that have proved equal, one will do."""
        alive = [copy for copy in copies if not self._is_useless(copy, copies)]
        present = {copy.slot for copy in alive}
        unbeaten = [copy for copy in alive if present.isdisjoint(self.of(copy).beaten_by)] or alive
        equals = [c for c in unbeaten if self.of(c).wins >= _ENOUGH and c.trust != "guess"]
        first = min(equals, key=lambda copy: self.of(copy).pages > 0, default=None)
        return [copy for copy in unbeaten if copy not in equals or copy is first]

    def _is_useless(self, copy: Copy, copies: Sequence[Copy]) -> bool:
        """What the markup vouches for is asked for while nothing as good has worked.

        The first originals may just have been lost.
        """
        slot = self.of(copy)
        if slot.wins or slot.misses < _ENOUGH:
            return False
        is_vouched = copy.trust in ("sure", "shown")
        return not is_vouched or any(
            self.of(c).wins and c.expected >= copy.expected for c in copies
        )

    def is_settled(self, copies: Sequence[Copy]) -> bool:
        shortlist = self.shortlist(copies)
        return (
            len(shortlist) <= 1 or self.measured >= _MOST_SCOUTS or self.leads_to_pages(copies[0])
        )

    def leads_to_pages(self, link: Copy) -> bool:
        return self.of(link).pages >= _ENOUGH and not self.of(link).wins

    def learn(
        self, areas: dict[Copy, float], missed: Sequence[Copy], pages: Sequence[Copy]
    ) -> None:
        self.measured = min(self.measured + 1, _MOST_SCOUTS)
        named = max((area for copy, area in areas.items() if copy.trust != "guess"), default=0)
        idle = [copy for copy, area in areas.items() if copy.trust == "guess" and area <= named]
        most = max(areas.values(), default=0)
        winners = [copy for copy, area in areas.items() if area == most and copy not in idle]
        for copy in {*areas, *missed, *pages}:
            if len(self.slots) >= _MOST_SLOTS and copy.slot not in self.slots:
                continue
            slot = self.slots.setdefault(copy.slot, Slot())
            slot.wins = min(slot.wins + (copy in winners), _ENOUGH)
            slot.misses = min(slot.misses + (copy in missed or copy in idle), _ENOUGH)
            slot.pages = min(slot.pages + (copy in pages), _ENOUGH)
            if areas.get(copy, most) < most:
                slot.beaten_by = sorted({*slot.beaten_by, *(winner.slot for winner in winners)})
