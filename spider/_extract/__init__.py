"""The facts of one response: its links, pictures, groups, dominant cluster and next page."""
