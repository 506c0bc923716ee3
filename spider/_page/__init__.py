"""Reading a page: pure functions of a response, with no Scrapy component and no I/O."""
