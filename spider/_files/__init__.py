"""What a file's bytes tell: its format, its size and its looks."""
