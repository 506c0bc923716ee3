"""What belongs to a gallery, by two fitted models and a few rules. Nothing here does I/O."""
