"""The search for the best plan in the core that an LP guides."""
