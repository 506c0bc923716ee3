"""How the `gallery` spider downloads: its middlewares, its pace and its guards."""
