"""The `gallery` spider's downloader middlewares: safety, patience and bounded memory."""
