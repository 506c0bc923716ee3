"""The facts of a response: its outline, its URLs and its embedded data. Nothing is scored."""
