import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scrapy_gallery.clustering._patterns import link_pattern

from .strategies import families


@pytest.mark.parametrize(
    ("paths", "text"),
    [
        (["/albums/harbour/img_101.html", "/albums/harbour/img_111.html"], "img_{n}.html"),
        (["/2020/post/red-fox/", "/2021/post/red-deer/", "/1999/post/owl/"], "/{n}/post/{name}/"),
        (["/v.php?id=1&size=10", "/v.php?id=22&size=7"], "/v.php?id={n}&size={n}"),
        (["/a/b/c", "/d"], "/{path}"),
        (["/only"], "/only"),
    ],
)
def test_readable_patterns(paths, text):
    pattern = link_pattern([f"https://a.test{path}" for path in paths])
    assert pattern.text.removeprefix("/albums/harbour/") == text
    assert not re.search(pattern.regex, "https://other.test" + paths[0])


@settings(max_examples=400)
@given(families(6, st.integers(0, 40), ["ab/", "ab12/.?=(+", "aé٣/_"]))
def test_the_expression_matches_every_member(links):
    regex = link_pattern(links).regex
    assert all(re.search(regex, link) for link in links)
