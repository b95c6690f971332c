"""The heaviest matching that meets lower bounds, by the primal–dual blossom algorithm."""
