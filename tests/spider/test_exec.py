"""`--exec`: the user's command for each stored file."""

import shlex
import sys

import pytest

from demo.server import Reply
from tests.sites import photo

from .collection import SIX, change, gallery, loose, packed, seeds

NOTE = "import sys; print(*sys.argv[1:], sep='|', file=open('ran', 'a'))"


def python(code, arguments="{}"):
    return "--exec", f"{shlex.join([sys.executable, '-c', code])} {arguments}"


def runs(crawler):
    return (crawler.folder / "ran").read_text().splitlines()


def test_it_runs_once_for_each_new_file_whatever_its_name(serve, crawler):
    hostile = {"Content-Disposition": "attachment; filename=\"-a b;$(touch x) '{}'.jpg\""}
    site = serve(gallery(SIX) | {"/full/2.jpg": Reply(photo(2), 200, hostile)})
    flags = *python(NOTE, "{} ; --to={}.txt"), "--name", "{original}"
    url = f"{site.url}/g/"
    assert crawler.command(url, *flags).code == 0
    change(site, gallery([*SIX, 7]))
    crawler.command(url, *flags)
    paths = [crawler.store / path for path in loose(crawler)]
    assert runs(crawler) == [f"{path}|;|--to={path}.txt" for path in paths]
    assert (paths[0].name, len(paths)) == ("-a b;$(touch x) '{}'.jpg", 7)


def test_a_failure_is_reported_and_tried_again(serve, crawler):
    url = serve(gallery(SIX)).url + "/g/"
    result = crawler.command(url, *python("import sys; sys.exit(7 * ('00002' in sys.argv[1]))"))
    assert (result.code, seeds(crawler), result.statuses()) == (3, SIX, ["stored"] * 6)
    assert f"failed: it exited with 7: {result.records[1]['path']}" in result.log
    assert crawler.command(url, *python(NOTE, "")).code == 0
    assert runs(crawler) == [str(crawler.store / result.records[1]["path"])]


def test_a_command_may_take_the_files_away(serve, crawler):
    url = serve(gallery(SIX)).url + "/g/"
    for _ in range(2):
        assert crawler.command(url, "--exec", "rm {}", "--cbz", "--update").code == 0
        assert (seeds(crawler), packed(crawler)) == ([], [SIX])


def test_the_command_is_not_kept_in_the_store(serve, crawler):
    crawler.command(serve(gallery(SIX)).url + "/g/", "--exec", "true --password=hunter2 {}")
    kept = (path.read_bytes() for path in crawler.store.rglob("*") if path.is_file())
    assert not any(b"hunter2" in content for content in kept)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("no-such-program {}", "no program 'no-such-program'"),
        ("sh -c 'gzip {}'", "could become code"),
        ("echo 'open", "no closing quotation"),
        ("{}", "must begin with a program"),
    ],
)
def test_a_command_that_could_never_run_is_refused(crawler, command, cause):
    result = crawler.command("http://127.0.0.1:9/", "--exec", command)
    assert (result.code, cause in result.log) == (2, True)
