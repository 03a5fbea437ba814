"""Orbits, terminals, passes, Doppler and clocks. Times are POSIX seconds (UTC). Internal.

The docstrings cite these sources:

- Zhang et al. 2026, "the paper": C. Zhang, K. Li, C. Xu, L.-L. Yang and L. Hanzo, "Space-Air-Ground-Integrated
  Networks: The BER vs. Residual Delay and Doppler Analysis", arXiv:2601.17859. Its μ is GM here.
- Vallado 2013: D. A. Vallado, Fundamentals of Astrodynamics and Applications, 4th edition.
- Vallado et al. 2006: D. A. Vallado, P. Crawford, R. Hujsak and T. S. Kelso, "Revisiting Spacetrack Report #3",
  AIAA 2006-6753.
- Ashby 2003: N. Ashby, "Relativity in the Global Positioning System", Living Reviews in Relativity 6, 1.
- NIMA TR8350.2: Department of Defense World Geodetic System 1984, 3rd edition.
"""
