"""The search for the best plan in the core that a linear programme guides."""
