import pytest
from hypothesis import given
from hypothesis import strategies as st

from scrapy_gallery.clustering._rewrite import rewrite_of

NAMES = [("2003", "scan-17", 1), ("2003", "scan-18", 2), ("1999", "a_long-walk-9", 4711)]
RULES = {
    "folders and a suffix": ("/cache/t/{0}/{1}.webp", "/p/{2}", "/media/{0}/{1}_full.jpg"),
    "a prefix": ("/{0}/tn_{1}.jpg", "/{0}/{1}.html", "/{0}/{1}.jpg"),
    "a size that varies": ("/up/{0}/{1}-150x{2}.jpg", "/?p={2}", "/up/{0}/{1}.jpg"),
    "parts that move": ("/t.php?name={1}&year={0}", "/p/{2}", "/{0}/{1}.png"),
    "from the link": ("/t/{1}.jpg", "/view.php?id={2}&x=1", "/get/{2}/original"),
    "a letter before a number": ("/t{2}.gif", "/{1}", "/big/{2}.jpg"),
}


def examples(rule):
    made = [[f"http://127.0.0.1:81{form.format(*name)}" for form in rule] for name in NAMES]
    return [(urls[:2], urls[2]) for urls in made]


@pytest.mark.parametrize("name", RULES)
def test_two_examples_give_the_third(name):
    *known, (sources, made) = examples(RULES[name])
    assert rewrite_of(known)(sources) == made


def test_a_hash_follows_from_nothing():
    assert rewrite_of([(["/t/1.jpg"], "/f/9ac1e.jpg"), (["/t/2.jpg"], "/f/77b0d.jpg")]) is None


TEXT = st.text("ab1/._-é", max_size=14)


@given(st.lists(st.tuples(st.tuples(TEXT, TEXT), TEXT), min_size=1, max_size=3))
def test_a_rewrite_gives_all_its_examples(known):
    rewrite = rewrite_of(known)
    assert rewrite or len(known) > 1
    assert not rewrite or [rewrite(sources) for sources, _ in known] == [made for _, made in known]
