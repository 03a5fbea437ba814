"""Roots, quadrature and interpolation, with no physics in them. Internal."""
