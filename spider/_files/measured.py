"""What is known of a file once it has been fetched, without its bytes."""

from dataclasses import dataclass
from functools import cached_property

from .sketch import Sketch


@dataclass(eq=False)
class Measured:
    """A picture's size and looks. A film, an SVG or a broken file has the size 0."""

    url: str
    checksum: str
    suffix: str  # of its true format
    width: int = 0
    height: int = 0
    grey: bytes = b""  # for a `Sketch`
    colourfulness: float = 0
    flatness: float = 0  # the share of its commonest shade
    transparency: float = 0  # the share of its pixels that are clear

    @property
    def area(self) -> int:
        return self.width * self.height

    @cached_property
    def sketch(self) -> Sketch | None:
        return Sketch(self.grey, self.width / self.height) if self.grey and self.area else None
