"""What a crawl took and left, and the corrections that a user makes from that."""
