"""What a crawl keeps: the pictures, the ledger, the contact sheet and the feed."""
