"""GALLERY_EXEC: the user's command, run for each file that was stored."""

import os
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

from scrapy.settings import BaseSettings

# Where a path stays one word, as in `--file={}` and `{}.txt`, and is no part of a script.
_WITH_FILE = re.compile(r"[\w=:@,+./\\-]*\{\}[\w.,+-]*")


class FileCommand:
    """A program with its arguments. No shell reads them, so a file's name is never code."""

    def __init__(self, arguments: list[str]) -> None:
        self._arguments = arguments

    @classmethod
    def from_settings(cls, settings: BaseSettings) -> "FileCommand | None":
        """Return the user's command, if any. A ValueError says why it could never run."""
        if (given := settings["GALLERY_EXEC"]) is None:
            return None
        arguments = _split(given) if isinstance(given, str) else list(map(str, given))
        if not arguments or "{}" in arguments[0]:
            raise ValueError("GALLERY_EXEC must begin with a program, as in 'optipng {}'")
        arguments[0] = os.path.expanduser(arguments[0])  # noqa: PTH111
        if not shutil.which(arguments[0]):
            raise ValueError(f"GALLERY_EXEC: no program {arguments[0]!r} was found")
        if str(settings["GALLERY_STORE"]).startswith("s3://"):
            raise ValueError("GALLERY_EXEC needs files on this machine, and the store is in S3")
        if any(map(_WITH_FILE.fullmatch, arguments)):
            return cls(arguments)
        if any("{}" in argument for argument in arguments):
            raise ValueError(
                "GALLERY_EXEC has {} only inside a longer text, where a file's name could become "
                "code; give it as an argument of its own, as in: sh -c 'gzip \"$1\"' sh {}"
            )
        return cls([*arguments, "{}"])

    def run(self, file: Path, output: int | None) -> str:
        """Run the command for a file, and return why it failed or "".

        `output` is the descriptor for its standard output, or None for our own.
        """
        arguments = [
            each.replace("{}", str(file)) if _WITH_FILE.fullmatch(each) else each
            for each in self._arguments
        ]
        try:
            code = subprocess.call(arguments, stdin=subprocess.DEVNULL, stdout=output)
        except OSError as error:
            return error.strerror or str(error)
        if code < 0:
            return f"it was ended by a signal ({signal.strsignal(-code)})"
        return f"it exited with {code}" if code else ""


def _split(command: str) -> list[str]:
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if os.name == "nt":  # where a backslash parts folders
        words.escape = ""
    try:
        return list(words)
    except ValueError as error:
        raise ValueError(f"GALLERY_EXEC is not a command: {str(error).lower()}") from None
