"""CelesTrak's queries, and the copies kept of its answers. Internal."""
