"""Coded links: the modes, and which of them works in a given channel. docs/coding.md has the method. Internal."""
