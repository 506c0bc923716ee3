"""Where does a page lead on to, and what lies above it?"""
