"""The user's `--take` and `--drop`, and the ids by which they and the report know things."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b

from .site import page_key

PAGES, PICTURES = "pages", "pictures"
ID_LENGTH = 7
_LETTERS = "abcdefghijkmnpqrstuvwxyz"  # less the two that look like digits

# The ids of the pages and the groups that lead to a picture, from the start to the picture.
Way = tuple[str, ...]


@dataclass
class Correction:
    """One `--take` or `--drop`."""

    id: str
    is_take: bool
    kind: str = PAGES
    url: str = ""  # of the one page or picture that it names; "" for a group
    members: list[str] = field(default_factory=list)  # the ids of what its entry showed
    behind: list[str] = field(default_factory=list)  # the ids of the groups that lead to its pages
    apart: list[str] = field(default_factory=list)  # the ids of its group's pages that it spares


class Corrections:
    """One gallery's corrections, the latest last. It is false while there is none."""

    def __init__(self, start_url: str = "", made: Iterable[Correction] = ()) -> None:
        self.start_url, self.made = start_url, list(made)
        self.stored: set[str] = set()  # the ids of the single pictures that need no search
        self._behind = {
            id for each in self.made if each.is_take for id in each.behind if not each.url
        }
        self.has_drops = not all(each.is_take for each in self.made)
        places = list(enumerate(self.made))
        self._places = {member: at for at, each in places for member in each.members}
        self._places |= {each.id: at for at, each in places}

    def __bool__(self) -> bool:
        return bool(self.made)

    def id_of(self, url: str) -> str:
        """Return the id of a page or a picture, which is the same in every run."""
        return self._id(page_key(url))

    def id_of_group(self, kind: str, name: str, is_taken: bool) -> str:
        """Return the id of the part of a group that the models take, or of the part they leave."""
        return self._id(f"{kind} {is_taken} {name}")

    def _id(self, name: str) -> str:
        text = f"{self.start_url} {name}".encode(errors="replace")
        digest = blake2b(text, digest_size=ID_LENGTH).digest()
        return "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest)

    def about(self, id: str) -> Correction | None:
        """Return the correction that names an id, or else the latest whose entry showed it."""
        return self.made[self._places[id]] if id in self._places else None

    def that_takes(self, urls: Iterable[str]) -> Correction | None:
        """Return the correction that takes a page or a picture, which has any of some URLs."""
        found = (self.about(self.id_of(url)) for url in urls) if self.made else ()
        return next((each for each in found if each and each.is_take), None)

    def that_takes_the_rest(self, kind: str, group: str) -> Correction | None:
        """Return the correction that takes what the models leave of a group."""
        found = self.about(self.id_of_group(kind, group, False)) if self.made else None
        return found if found and found.is_take else None

    def that_drops(self, way: Sequence[str]) -> Correction | None:
        """Return the correction that drops what lies at the end of a way.

        A take overrules a drop if it is both later and nearer to the end.
        """
        latest_take = -1
        for at in (self._places[id] for id in reversed(way) if id in self._places):
            if self.made[at].is_take:
                latest_take = max(latest_take, at)
            elif at > latest_take:
                return self.made[at]
        return None

    def takes_more_behind(self, group: str) -> bool:
        """Return True if the pages behind a group of links may each give more than one picture."""
        return bool(self._behind) and self.id_of_group(PAGES, group, True) in self._behind
