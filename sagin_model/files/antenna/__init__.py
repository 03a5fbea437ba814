"""Reading a measured antenna pattern. Internal."""
