"""The counting formula, and the hints that make it short."""
