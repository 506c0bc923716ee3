"""On a crawl's PYTHONPATH, this kills it after step KILL_AT_STEP of updating an archive."""

import os
import signal
from functools import wraps
from itertools import count
from zipfile import ZipFile

from scrapy_gallery.spider._storage import archives
from scrapy_gallery.spider._storage.ledger import SqliteLedger
from scrapy_gallery.spider._storage.store import FolderStore

steps = count(1)


def as_step(owner, name, counts=lambda *arguments: True):
    function = getattr(owner, name)

    @wraps(function)
    def step(*arguments, **options):
        result = function(*arguments, **options)
        if counts(*arguments) and next(steps) == int(os.environ["KILL_AT_STEP"]):
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    setattr(owner, name, step)


def update(archiver, album, update=archives.Archiver.update):
    as_step(ZipFile, "writestr", lambda archive, member, content: member.filename == "0003.jpg")
    as_step(archives, "pack")
    as_step(SqliteLedger, "set_note")
    as_step(SqliteLedger, "put")
    as_step(FolderStore, "write", lambda store, path, *rest: path.endswith(".cbz"))
    update(archiver, album)
    os.environ["KILL_AT_STEP"] = "0"


archives.Archiver.update = update
