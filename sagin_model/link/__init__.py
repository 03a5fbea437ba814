"""The refracted ray, the gases, the weather, the antennas and the link budget. Internal.

The docstrings cite ITU-R Recommendations by number, and the paper as Zhang et al. 2026 (arXiv:2601.17859).
"""
