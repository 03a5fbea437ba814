"""A pass applied to complex baseband samples, from plain numbers and arrays. Internal."""
