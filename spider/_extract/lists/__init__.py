"""A page's links in clusters, and the choice of the dominant one."""
