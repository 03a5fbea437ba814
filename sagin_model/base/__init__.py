"""What everything else stands on: errors, constants, the result table, progress and processes. Internal."""
