"""The limits that the user has set for a crawl."""

from dataclasses import dataclass

from scrapy.settings import BaseSettings

from .defaults import first_day


@dataclass(frozen=True)
class Limits:
    """Of the numbers, 0 is no limit, but for `album_depth`."""

    most_pictures: int
    most_pages: int
    album_depth: int
    depth: int
    stay_on_site: bool
    since: str  # the first day that is wanted; "" for any

    def is_too_old(self, day: str) -> bool:
        return "" < day < self.since

    @classmethod
    def from_settings(cls, settings: BaseSettings) -> "Limits":
        return cls(
            settings.getint("GALLERY_MAX_PICTURES"),
            settings.getint("GALLERY_MAX_PAGES"),
            settings.getint("GALLERY_ALBUM_DEPTH"),
            settings.getint("DEPTH_LIMIT"),
            settings.getbool("GALLERY_STAY_ON_SITE"),
            first_day(settings),
        )
