"""The running program: application, jobs, memory and the check of the system."""
