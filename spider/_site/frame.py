"""The site's frame: a link or a picture that stands on many pages belongs to none of them."""

from collections import Counter
from math import log

from .._judgement.doubts import Facts
from .._judgement.profile import Profile, mark_of_link, mark_of_picture

_PLENTY = 8  # pages, beyond which more tell nothing new


class Frame:
    def __init__(self) -> None:
        self._pages: set[int] = set()
        self._links: Counter[int] = Counter()
        self._pictures: Counter[int] = Counter()

    def add(self, profile: Profile) -> None:
        if not self.has_page(profile.url):
            self._pages.add(mark_of_link(profile.url))
            self._links.update(set(profile.links))
            self._pictures.update(set(profile.pictures))

    def has_page(self, url: str) -> bool:
        return mark_of_link(url) in self._pages

    def has_picture(self, url: str) -> bool:
        return mark_of_picture(url) in self._pictures

    def of_link(self, url: str) -> Facts:
        return self._facts(self._links[mark_of_link(url)])

    def of_picture(self, url: str) -> Facts:
        return self._facts(self._pictures[mark_of_picture(url)])

    def _facts(self, pages: int) -> Facts:
        return {
            "on_pages": log(min(max(pages, 1), _PLENTY)),
            "on_this_page_alone": pages <= 1 < len(self._pages),
            "site_pages": log(min(max(len(self._pages), 1), _PLENTY)),
        }
