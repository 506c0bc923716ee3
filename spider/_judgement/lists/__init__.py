"""Which of a page's links are its main list, and which are albums?"""
