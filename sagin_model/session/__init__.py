"""A scenario with its view, notes and measurement, and the file that holds them. Internal."""
