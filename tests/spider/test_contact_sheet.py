"""Correcting a crawl from its contact sheet, in a real browser."""

import os
import subprocess
import sys
from pathlib import Path

from tests.sites import each
from tests.support import ENVIRONMENT

from .club import BANNERS, SHOP, club, entry_with, paths, seeds_in

TRAP = "$(touch pwned)';`touch pwned`&lt;img src=x onerror=alert(1)&gt;"


def run_in_a_shell(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), ENVIRONMENT["PATH"]])
    return subprocess.run(command, shell=True, cwd=folder, env=ENVIRONMENT | {"PATH": path})


def test_ticks_build_the_command_and_the_sheet_asks_no_site(serve, crawler, tab):
    site = serve(club())
    crawler.command(f"{site.url}/photos/")
    asked = []
    tab.on("request", lambda request: asked.append(request.url))
    tab.goto((crawler.store / "index.html").as_uri())
    cards = tab.locator("#left article")
    left = [entry_with(crawler, paths("/goods/{n}.jpg", SHOP), kind="pages")]
    left += [entry_with(crawler, paths("/theme/sponsor{n}.jpg", BANNERS))]
    likeliest_first = [entry["id"] for entry in sorted(left, key=lambda entry: -entry["chance"])]
    assert [box.input_value() for box in cards.locator("h3 input").all()] == likeliest_first
    for image in cards.locator("img").all():
        image.scroll_into_view_if_needed()
        assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") == 240
    assert cards.locator("img").count() == len(SHOP + BANNERS)
    assert all(url.startswith("file:") for url in asked)

    assert tab.locator("#command").is_hidden()
    tab.get_by_label("Take Prints").check()
    tab.get_by_label("Take sponsor22.jpg").check()
    tab.get_by_label("Drop the album Photos / hills").check()
    tab.locator("figure input").first.check()
    assert run_in_a_shell(tab.input_value("#command"), crawler.folder).returncode == 0
    assert seeds_in(crawler.files().values()) == [2, 3, 4, *SHOP, 22]

    tab.goto("about:blank")
    tab.goto((crawler.store / "index.html").as_uri())
    for box in tab.locator("#dropped h3 input").all():
        box.check()
    run_in_a_shell(tab.input_value("#command"), crawler.folder)
    assert seeds_in(crawler.files().values()) == [*range(1, 8), *SHOP, 22]


def test_a_ticked_part_shows_which_pictures_it_takes(serve, crawler, tab):
    routes = club()
    routes["/store/prints"] += each('<h2><b><img src="/full/{n}.jpg" width=600></b></h2>', [31, 32])
    crawler.command(f"{serve(routes).url}/photos/")
    tab.goto((crawler.store / "index.html").as_uri())
    tab.get_by_label("Take 31.jpg and 1 more").check()
    assert tab.locator(".in-part").all_inner_texts() == [" 31.jpg", " 32.jpg"]
    run_in_a_shell(tab.input_value("#command"), crawler.folder)
    assert seeds_in(crawler.files().values()) == [*range(1, 8), 31, 32]


def test_it_works_from_the_keyboard_on_a_phone_and_text_stays_text(serve, crawler, tab):
    routes, odd = club(TRAP), "/goods/a;touch$IFS'pwned'$(true).jpg"
    routes["/store/prints"] = routes["/store/prints"].replace("/goods/11.jpg", odd)
    site = serve(routes | {odd: routes["/goods/11.jpg"]})
    crawler.command(f"{site.url}/photos/")
    tab.set_viewport_size({"width": 360, "height": 640})
    tab.goto((crawler.store / "index.html").as_uri())
    assert "<img src=x" in tab.locator("#left").inner_text()

    for _ in range(100):
        tab.keyboard.press("Tab")
        if "a;touch" in (tab.evaluate("document.activeElement.ariaLabel") or ""):
            break
    tab.keyboard.press("Space")
    tab.keyboard.press("c")
    tab.wait_for_selector("#copy:has-text('Copied')")
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    box = tab.locator("#command").bounding_box()
    assert 0 < box["y"] < box["y"] + box["height"] <= 640

    run_in_a_shell(tab.input_value("#command"), crawler.folder)
    assert seeds_in(crawler.files().values()) == [*range(1, 8), 11]
    assert not (crawler.folder / "pwned").exists()
    tab.click("#clear")
    assert tab.locator("#command").is_hidden()
