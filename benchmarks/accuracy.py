"""Scores on labelled pages, for each strategy and metric."""

from collections import defaultdict
from statistics import mean

from benchmarks.measuring import row
from scrapy_gallery.spider import GalleryLinkExtractor, main_image, main_images, next_page

CHOICES = [
    ("auto", "levenshtein"),
    *(
        (strategy, metric)
        for strategy in ("url", "classic")
        for metric in ("levenshtein", "token-aware")
    ),
]


def accuracy(pages):
    if not pages:
        row("Accuracy", "not measured: give a folder of pages")
        return
    for strategy, metric in CHOICES:
        scores = defaultdict(list)
        for saved in pages:
            response = saved.response()
            if saved.kind == "pictures":
                if strategy == "auto":
                    scores["pictures"].append(saved.picture_f1(main_images(response)))
                continue
            if saved.kind != "detail":
                links = GalleryLinkExtractor(strategy=strategy, metric=metric).extract_links(
                    response
                )
                scores[saved.kind].append(saved.f1([link.url for link in links]))
            if strategy == "auto" and saved.kind == "detail":
                scores["image"].append(saved.accepts("images", main_image(response)))
            elif strategy == "auto" and saved.kind != "none" and saved.label["next"] is not None:
                scores["next"].append(saved.accepts("next", next_page(response)))
        result = ", ".join(f"{name} {mean(values):.3f}" for name, values in sorted(scores.items()))
        row(f"Accuracy of `{strategy}`, {metric}", result)
