"""The page stays the Referer across redirects, as in a browser; a 403 is tried once without."""

from scrapy import Request
from scrapy.http import Response


class PageReferer:
    def process_request(self, request: Request) -> None:
        referer = request.meta.setdefault("gallery_referer", request.headers.get("Referer"))
        if referer and not (referer.startswith(b"https:") and request.url.startswith("http:")):
            request.headers["Referer"] = referer
        else:
            request.headers.pop("Referer", None)

    def process_response(self, request: Request, response: Response) -> Request | Response:
        if response.status == 403 and "Referer" in request.headers:
            return request.replace(meta={**request.meta, "gallery_referer": None}, dont_filter=True)
        return response
