"""Where is the best copy of a picture?"""
