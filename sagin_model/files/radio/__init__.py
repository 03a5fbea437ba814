"""Recordings of radio samples, and the files in which other programs take a channel. Internal."""
