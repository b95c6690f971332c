"""Games in which every player has at most two vertices. Everything here takes polynomial time."""
