"""The command that corrects a crawl. It is printed and kept in the store, so it holds no secret."""

import json
import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from scrapy.settings import SETTINGS_PRIORITIES, BaseSettings

from .._decide.corrections import Corrections
from .._flags import SETTING_OF_FLAG, program
from .._network.credentials import without_login

_FOR_ONE_RUN = ("GALLERY_STORE", "GALLERY_TAKE", "GALLERY_DROP", "GALLERY_REVISIT")
# Our commands and Scrapy's set these for themselves.
_NOT_THE_USERS = re.compile("LOG_|FEED|SCHEDULER|REDIS_|DUPEFILTER|PLAYWRIGHT|DOWNLOAD_HANDLERS")
_NO_SECRET = re.compile(r"[\d.]{0,6}|true|false", re.I)
_NAMES_SECRET = re.compile("AUTH_|KEY|PASS|SECRET|TOKEN")
_LOGIN = re.compile(r"//[^/?#]*@")
_SAME_IN_ANY_SHELL = re.compile(r"[\w:/.+-]+", re.A)


class Command(NamedTuple):
    """A crawl's command, to which `--take` and `--drop` can be added."""

    line: str
    lacks: list[str]  # what was left out, as it may be secret

    @classmethod
    def from_json(cls, text: str) -> "Command":
        return cls(*json.loads(text))


class Commands:
    """Writes the command for each start URL of a crawl."""

    def __init__(
        self, settings: BaseSettings, arguments: Mapping[str, object], has_login: bool
    ) -> None:
        """`arguments` are those of the spider's that have a flag of the same name."""
        self._lacks = ["the login in the URL"] * has_login
        self._options = list(self._options_in(settings))
        for name, value in arguments.items():
            if value is not None:
                self._options.append(f"--{name}={_LOGIN.sub('//', str(value))}")

    def for_start(self, start_url: str, store: str | None) -> Command:
        """Return the command for one gallery. Without a store, it only prints the URLs."""
        name = [program()] if program() != "scrapy" else ["scrapy", "gallery"]
        where = ["-d", store] if store else ["--print-urls"]
        return Command(_joined([*name, start_url, *where, *self._options]), self._lacks)

    def _options_in(self, settings: BaseSettings) -> Iterator[str]:
        flags = {name: f"--{flag.replace('_', '-')}" for flag, name in SETTING_OF_FLAG.items()}
        for name, value in settings.items():
            is_typed = settings.getpriority(name) == SETTINGS_PRIORITIES["cmdline"]
            if not is_typed or name in _FOR_ONE_RUN or _NOT_THE_USERS.match(str(name)):
                continue
            if name == "GALLERY_COOKIES":
                yield from (flags[name], str(Path(value).expanduser().absolute()))
            elif name == "USER_AGENT":
                yield f"{flags[name]}={value}"
            elif name == "GALLERY_REDIS_URL":
                url = without_login(value)[0].partition("?")[0]
                self._lacks += ["Redis's password"] * (url != value)
                yield from (flags[name], url)
            elif name == "GALLERY_EXEC":
                self._lacks.append("--exec")
            elif name in flags and value is True:
                yield flags[name]
            elif name in flags and isinstance(value, list):
                yield from (f"{flags[name]}={each}" for each in value)
            elif str(name).startswith("GALLERY_") or _is_plain(str(name), str(value)):
                yield from ("-s", f"{name}={value}")
            else:
                self._lacks.append(f"-s {name}")


def argument_for(url: str, corrections: Corrections) -> str:
    """Return how a command names a page or a picture: by its id, unless its URL needs no quotes."""
    return url if _SAME_IN_ANY_SHELL.fullmatch(url) else corrections.id_of(url)


def _is_plain(name: str, value: str) -> bool:
    return bool(_NO_SECRET.fullmatch(value)) and not _NAMES_SECRET.search(name)


def _joined(arguments: Iterable[str]) -> str:
    if os.name != "nt":
        return shlex.join(arguments)
    quoted = (subprocess.list2cmdline([each]) for each in arguments)
    return " ".join(f'"{q}"' if re.search(r'^[^"]*[&|<>^(){};,]', q) else q for q in quoted)
