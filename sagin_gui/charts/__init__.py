"""Described plots, drawn live."""
