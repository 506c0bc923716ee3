"""The spider's safe defaults, and their switches."""

import ssl
from datetime import datetime, timedelta, timezone

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from scrapy.settings import Settings

from demo.server import Reply
from demo.site import flat_gallery, grid, page, png
from scrapy_gallery.spider._network.addresses import AddressPolicy
from scrapy_gallery.spider._network.refusal import Refused

FAKE_DNS = {"TWISTED_DNS_RESOLVER": "tests.spider.fake_resolver.FakeResolver"}


def test_a_named_site_cannot_lead_to_private_addresses(serve, crawler):
    inside = serve({f"/{n}.png": png(n) for n in range(4)}, host="127.0.0.2")
    port = inside.server_port
    links = [
        f"http://intranet.test:{port}/0.png",
        f"{inside.url}/1.png",
        f"http://2130706434:{port}/2.png",
        "/redirect.png",
        "/own.png",
    ]
    site = serve({"/": page(grid(links)), "/own.png": png("own")})
    site.routes["/redirect.png"] = Reply("", 302, {"Location": f"{inside.url}/3.png"})
    site.routes["/robots.txt"] = Reply("", 302, {"Location": f"{inside.url}/robots.txt"})
    start = f"http://gallery.test:{site.server_port}/"

    *refused, own = crawler.run(start, **FAKE_DNS).records
    assert [("private address" in record["reason"]) for record in refused] == [True] * 4
    assert own["status"] == "stored"
    assert not inside.visits
    assert crawler.run(start, GALLERY_ALLOW_PRIVATE=True, **FAKE_DNS).statuses() == ["stored"] * 5


@pytest.mark.parametrize(
    ("address", "from_public", "from_local"),
    [
        ("93.184.216.34", True, True),
        ("2606:2800:220:1::1", True, True),
        ("10.0.0.1", False, True),
        ("100.64.0.1", False, True),
        ("0.0.0.0", False, True),
        ("0x7f.1", False, True),
        ("::1", False, True),
        ("fd00::1", False, True),
        ("::ffff:192.168.0.1", False, True),
        ("64:ff9b::a00:1", False, True),
        ("169.254.0.9", False, False),
        ("fe80::1", False, False),
    ],
)
def test_the_policy_on_addresses(address, from_public, from_local):
    """A pure function of addresses: nothing is resolved and nothing is connected to."""

    def allowed(*sources):
        try:
            AddressPolicy(Settings(), []).check_addresses("host.test", [address], sources)
        except Refused:
            return False
        return True

    assert allowed("https://site.test/") == from_public
    assert allowed("http://localhost/") == from_local
    assert allowed("http://localhost/", "https://site.test/") == from_public


def test_other_schemes_only_on_request(serve, crawler):
    local = crawler.folder / "local.png"
    local.write_bytes(png("local"))
    (crawler.folder / "index.html").write_text(page(grid(["local.png"])))
    site = serve({"/": page(grid([local.as_uri(), "/a.png"])), "/a.png": png("a")})
    assert list(crawler.run(site.url).by_name()) == ["a.png"]
    on_disk = crawler.run((crawler.folder / "index.html").as_uri(), GALLERY_EXTRA_SCHEMES="file")
    assert on_disk.by_name()["local.png"]["status"] == "stored"


def test_credentials_and_cookies_stay_on_their_host(serve, crawler):
    other = serve({"/a.png": png("a"), "/b.png": png("b")}, host="127.0.0.2")
    index = page(grid([f"{other.url}/a.png", "/moved.png", "/own.png"]))
    site = serve({"/": Reply(index, 200, {"Set-Cookie": "visit=1"}), "/own.png": png("own")})
    site.routes["/moved.png"] = Reply("", 302, {"Location": f"{other.url}/b.png"})
    cookies = crawler.folder / "cookies.txt"
    cookies.write_text(
        "#HttpOnly_127.0.0.1\tFALSE\t/\tFALSE\t0\tlogin\tyes\r\n127.0.0.1\tFALSE\t/\tFALSE\t5\told\tx"
    )
    result = crawler.run(site.url.replace("//", "//ann:s3cret@"), GALLERY_COOKIES=cookies)

    assert result.statuses() == ["stored"] * 3
    [own] = site.visits_to("/own.png")
    assert own.headers["Authorization"] == "Basic YW5uOnMzY3JldA=="
    assert sorted(own.headers["Cookie"].split("; ")) == ["login=yes", "visit=1"]
    for visit in other.visits:
        assert not {"Cookie", "Authorization"} & set(visit.headers)
    written = (crawler.store / "index.html").read_text()
    assert "s3cret" not in f"{result.log}{result.records}{written}"


@pytest.mark.parametrize("shared", [False, True])
def test_default_headers_with_credentials(serve, crawler, shared):
    other = serve({f"/{n}.png": png(n) for n in range(2)}, host="127.0.0.2")
    site = serve({"/": page(grid([other.url + path for path in other.routes]))})
    crawler.run(
        site.url,
        DEFAULT_REQUEST_HEADERS='{"Authorization": "Bearer x", "Cookie": "a=b"}',
        COOKIES_ENABLED=False,
        GALLERY_SHARE_CREDENTIALS=shared,
    )
    for name in ("Authorization", "Cookie"):
        assert name in site.visits_to("/")[0].headers
        assert (name in other.visits[-1].headers) == shared


def self_signed(folder):
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name.from_rfc4514_string("CN=127.0.0.1")
    now, day = datetime.now(timezone.utc), timedelta(days=1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    (folder / "server.pem").write_bytes(
        private + builder.sign(key, hashes.SHA256()).public_bytes(pem)
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "server.pem")
    return context


def test_certificates_are_verified(serve, crawler):
    site = serve(flat_gallery(2), tls=self_signed(crawler.folder))
    assert "certificate could not be verified" in crawler.run(site.url).log
    assert not site.visits
    assert crawler.run(site.url, DOWNLOAD_VERIFY_CERTIFICATES=False).statuses() == ["stored"] * 2
