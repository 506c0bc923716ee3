"""The `gallery` spider: what it asks for, what it makes of each answer, and its books."""
