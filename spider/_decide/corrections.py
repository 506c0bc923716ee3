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
class Scope:
    """What a correction covers beside its own id. All but the last of these are ids."""

    members: list[str] = field(default_factory=list)  # the pages and pictures that its entry showed
    apart: list[str] = field(default_factory=list)  # those of its group that the entry did not
    rows: list[str] = field(default_factory=list)  # the groups of its pages' pictures
    behind: list[str] = field(default_factory=list)  # the groups of links that lead to it
    loose: list[str] = field(default_factory=list)  # URLs to take even if no walk meets them


@dataclass
class Correction:
    """One `--take` or `--drop`."""

    id: str
    is_take: bool
    kind: str = PAGES
    url: str = ""  # of the one page or picture that it names; "" for a group
    scope: Scope = field(default_factory=Scope)


class Corrections:
    """One gallery's corrections, the latest last. It is false while there is none."""

    def __init__(
        self, start_url: str = "", made: Iterable[Correction] = (), seen: Iterable[str] = ()
    ) -> None:
        """`seen` has the ids of the pages and pictures that were left when the latest was made."""
        self.start_url, self.made, self.seen = start_url, list(made), set(seen)
        self.stored: set[str] = set()  # the ids of the single pictures that need no search
        self.fruitful: set[str] = set()  # the ids on the ways to the stored files
        self._behind = {
            id for each in self.made if each.is_take for id in each.scope.behind if not each.url
        }
        self.has_drops = not all(each.is_take for each in self.made)
        places = list(enumerate(self.made))
        self._places = {member: at for at, each in places for member in each.scope.members}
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

    def passes_over(self, url: str) -> bool:
        """Return True for a page or a picture that the user has seen among the left, and left."""
        return (id := self.id_of(url)) in self.seen and not self.about(id)

    def that_takes(self, urls: Iterable[str]) -> Correction | None:
        """Return the correction that takes a page or a picture, which has any of some URLs."""
        found = (self.about(self.id_of(url)) for url in urls) if self.made else ()
        return next((each for each in found if each and each.is_take), None)

    def that_takes_the_rest(self, kind: str, group: str, url: str, above: str = "") -> str:
        """Return the id of the correction that takes a further member of a group, or "".

        `above` is the id of the correction that has taken the member's page.
        """
        if not self.made:
            return ""
        rest, of_page = self.id_of_group(kind, group, False), self.about(above)
        found = self.about(rest) or (of_page if of_page and rest in of_page.scope.rows else None)
        is_taken = found and found.is_take and self.id_of(url) not in found.scope.apart
        return found.id if found and is_taken else ""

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
