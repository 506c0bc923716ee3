"""Forum threads, whose pictures are shown, attached, or kept at image hosts."""

from .site import link

_WAYS = ("inline", "inline", "attached", "attached", "hosted", "hosted", "bare")


class Forum:
    """Makes threads, all in one manner."""

    def __init__(self, site):
        self.site, self._pager = site, site.pager()
        self._ways = site.lot.sample(_WAYS, site.between(1, 3))
        self._ways += ["inline"] * (self._ways == ["bare"])
        self._has_profiles, self._has_avatars = site.maybe(0.6), site.maybe(0.8)
        self._has_signatures, self._has_clips = site.maybe(0.3), site.maybe(0.4)
        self._detour = site.pick(["", "", "leaving", "leaving", "continue"])
        self._attachment = site.pick(
            ["/attachments/pic-jpg.{}/", "/file.php?id={}", "/index.php?action=attach;id={}"]
        )
        self._avatar = site.pick(["/avatars/{}.jpg", "/data/u{}.jpg"])
        self._page_path = site.pick(["?page={}", "page-{}", "?start={}0"])
        self._hosts = [f"http://host{n}.test" for n in range(site.between(1, 2))]
        self._host_advertises = site.maybe(0.4)
        named = site.named
        self._message = (
            f"<{(tag := site.pick(['article', 'div']))}{named('message', 'post')}>"
            f"<div{named('message-user', 'poster', 'postprofile')}>{{author}}</div>"
            f"<div{named('message-main', 'postbody')}><time>May 3</time>"
            f"<div{named('message-body', 'content', 'inner')}>{{body}}</div>{{after}}</div></{tag}>"
        )
        self._attachments = (
            f"<div{named('attachments', 'attachbox')}><h4>Attachments</h4><ul>{{}}</ul></div>"
        )
        self._signature, self._shown = named("signature"), named("photo", "postimage", "")

    def add_thread(self, path, is_wanted=True):
        """Add a thread's pages, of which some have only talk, and return its path."""
        site = self.site
        urls = [path] + [path + self._page_path.format(n) for n in range(2, site.between(2, 5))]
        title, sure = site.title(), site.pick(urls)
        for at, url in enumerate(urls):
            is_talk = url != sure and site.maybe(0.3)
            messages = [
                self._message_of(is_wanted, not is_talk and (number == 0 or site.maybe(0.5)))
                for number in range(site.between(2, 5))
            ]
            pager = self._pager(urls, at)
            site.page(url, f"{pager}<div>{''.join(messages)}</div>{pager}", title)
        return path

    def _message_of(self, is_wanted, has_pictures):
        site, member = self.site, self.site.between(1, 30)
        face = (
            f'<img src="{site.file(self._avatar.format(member), (96, 96))}" alt="">'
            * self._has_avatars
        )
        name, body, after = f"Member {member}", site.prose(), ""
        if self._has_profiles:
            large = site.file(
                self._avatar.format(f"large/{member}"), (384, 384), self._avatar.format(member)
            )
            profile = site.page(
                f"/members/{member}/", f'<img src="{large}"><p>Joined 2019</p>', name
            )
            face, name = link(profile, face) * bool(face), link(profile, name)
        for way in (
            site.lot.sample(self._ways, site.between(1, min(2, len(self._ways))))
            if has_pictures
            else ()
        ):
            if way == "attached":
                after += self._attachments.format(
                    "".join(self._attached(is_wanted) for _ in range(site.between(1, 4)))
                )
            else:
                body += getattr(self, f"_{way}")(is_wanted)
        if site.maybe(0.2):
            body += f'<img src="{site.file("/img/grin.gif", (19, 19))}" alt=":D">'
        if self._has_signatures and member % 2:
            banner = site.file(f"/s/{member}.png", (468, 60))
            after += f'<div{self._signature}><img src="{banner}"></div>'
        return self._message.format(author=f"{face}<h4>{name}</h4>", body=body, after=after)

    def _inline(self, is_wanted):
        photos = self.site.photos(1, 4, is_wanted=is_wanted)
        return "<br>".join(self.site.image(photo, "full", self._shown) for photo in photos)

    def _bare(self, is_wanted):
        photos = self.site.photos(1, 3, is_wanted=is_wanted, host=self._hosts[0])
        return "<br>".join(link(photo.full, photo.full) for photo in photos)

    def _attached(self, is_wanted):
        site = self.site
        photo = site.photo(is_wanted, full=self._attachment.format(len(site.routes)))
        clip = f'<img src="{site.file("/img/clip.png", (16, 16))}" alt="*">'
        name = (
            link(photo.full, f"{clip} p{photo.number}.jpg")
            if self._has_clips
            else f"<span>p{photo.number}.jpg</span>"
        )
        return f"<li>{link(photo.full, site.image(photo))}{name} <span>84 KB</span></li>"

    def _hosted(self, is_wanted):
        site, host = self.site, self.site.pick(self._hosts)
        photos = site.photos(2, 10, is_wanted=is_wanted, host=host)
        cell = '<a href="{}" target="_blank" rel="nofollow">{}</a>'
        return " ".join(
            cell.format(
                add_viewer(site, host, photo, self._detour, self._host_advertises),
                site.image(photo),
            )
            for photo in photos
        )


def add_viewer(site, host, photo, detour, advertises=False):
    """Add an image host's page for a picture, and return the URL that leads there."""
    url = f"{host}/view/{photo.number}"
    frame = (
        '<title>Picture host</title><nav><a href="/">Home</a> <a href="/upload">Upload</a></nav>{}'
    )
    others = site.photos(4, 4, is_wanted=False, host=host) if advertises else []
    for other in others:
        site.text(f"{host}/view/{other.number}", frame.format(site.image(other, "full")))
    strip = "".join(link(f"/view/{other.number}", site.image(other)) for other in others)
    viewer = frame.format(f"<div>{site.image(photo, 'full')}</div><div>{strip}</div>")
    if detour == "continue":
        site.text(f"{url}?go=1", viewer)
        return site.text(url, frame.format(f"<p>{link(f'{url}?go=1', 'Continue to image')}</p>"))
    site.text(url, viewer)
    if detour == "leaving":
        warning = f"<p>You are leaving this site.</p><p>{link(url, 'Continue')}</p>"
        return site.page(f"/redirect/?to=aGk{photo.number}", warning, "Redirecting")
    return url


def hosted_album(site):
    """An album whose pictures lie at an image host, which may show other people's beside them."""
    host, advertises = "http://host0.test", site.maybe(0.7)
    cells = [
        link(add_viewer(site, host, photo, "", advertises), site.image(photo))
        for photo in site.photos(3, 9, host=host)
    ]
    return site.page("/g/", site.lister()(cells))


def thread(site):
    """One thread, on a forum that has others."""
    forum, path = Forum(site), site.pick(["/threads/{}/", "/t/{}/", "/topic/{}.7/"])
    start = forum.add_thread(path.format("harbour"))
    if site.maybe(0.5):
        others = [
            forum.add_thread(path.format(name), is_wanted=False) for name in ("north", "south")
        ]
        site.page("/", "".join(f"<p>{link(url, site.title())}</p>" for url in (start, *others)))
    return start


def board(site):
    """A list of threads, perhaps below a list of boards that have further ones."""
    forum, path = Forum(site), site.pick(["/forums/{}/", "/index.php?board={}", "/list.php?f={}"])
    has_trail = site.maybe(0.8)

    def add(number, trail, above=""):
        threads = range(10 * number, 10 * number + site.between(2, 4))
        urls = [forum.add_thread(f"/threads/{thread}/") for thread in threads]
        rows = (f"<tr><td>{link(u, site.title())}<td>{link('/members/1/', 'Ann')}" for u in urls)
        crumbs = f"<p>{''.join(link(url, 'Board') + ' &gt; ' for url in trail)}here</p>" * has_trail
        return site.page(path.format(number), f"{crumbs}{above}<table>{''.join(rows)}</table>")

    inner = [add(3 + at, ["/", path.format(2)]) for at in range(site.between(0, 2))]
    boards = "".join(f"<div>{link(url, site.title())}</div>" for url in inner)
    return add(2, ["/"], f"<div{site.named('boards')}>{boards}</div>")
