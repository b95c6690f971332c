"""The LP over cycles and chains: columns, cuts, dives, and exact prices from its duals."""
