"""One crawl on many workers: scrapy-redis's queue, with the ledger and the run in Redis."""
