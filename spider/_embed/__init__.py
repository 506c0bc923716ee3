"""What other Scrapy projects use: the add-on, the pipeline, the extractor and the readers."""
