"""Which of a page's images are its own pictures, and which are thumbnails or chrome?"""
