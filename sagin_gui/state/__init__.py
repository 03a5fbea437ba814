"""What the panels share, kept outside the widgets."""
