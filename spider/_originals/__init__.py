"""The size variants of a picture: what their URLs tell, which to guess, and which is best."""
