"""`scrapy gallery` and `scrapy clusters`. Scrapy imports both for every command it runs."""
