"""What many pages show together, and one alone cannot. No markup and no I/O."""
