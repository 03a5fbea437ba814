"""Quantities, coordinates and times as people write them. Internal."""
