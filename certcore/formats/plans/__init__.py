"""Plans, as JSON or as tables."""
