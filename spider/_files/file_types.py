"""Which types of file the user wants."""

from scrapy.settings import BaseSettings

from .._page.urls import CAMERA_SUFFIXES
from .formats import DOCUMENT_SUFFIXES, KNOWN_SUFFIXES, Format

_SPELLINGS = {"jpeg": "jpg", "jfif": "jpg", "tiff": "tif", "heif": "heic", "m4v": "mp4"}


class FileTypes:
    def __init__(self, settings: BaseSettings) -> None:
        given = (str(name).strip(" .").lower() for name in settings.getlist("GALLERY_TYPES"))
        self._only = {_SPELLINGS.get(name, name) for name in given}
        known = KNOWN_SUFFIXES | CAMERA_SUFFIXES
        if unknown := sorted(self._only - known):
            raise ValueError(
                f"GALLERY_TYPES names the unknown type {unknown[0]!r}; "
                f"these are known: {', '.join(sorted(known))}"
            )
        self._wants_films = settings.getbool("GALLERY_VIDEOS")
        self.documents = DOCUMENT_SUFFIXES & self._only

    def wants(self, format: Format) -> bool:
        if self._only:
            return format.suffix in self._only
        return not format.is_document and (self._wants_films or not format.is_film)

    def wants_to_see(self, format: Format, is_final: bool) -> bool:
        """Return True if a file of this format is worth downloading.

        A picture of any type may be needed to judge another, and a TIFF may be a camera's.
        """
        may_serve = not (format.is_film or format.is_document) and not is_final
        may_prove_other = format.suffix == "tif" and not CAMERA_SUFFIXES.isdisjoint(self._only)
        return self.wants(format) or may_serve or may_prove_other

    @property
    def is_narrowed(self) -> bool:
        return bool(self._only)
