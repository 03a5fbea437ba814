"""Element files in every format, read into one catalogue. Internal."""
