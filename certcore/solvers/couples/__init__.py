"""Games in which every player has at most two vertices. Everything here takes polynomial time.

The terms (player edge, δ-path, zone, and the sets K, K0, L and L*) are defined in docs/couples.md.
"""
