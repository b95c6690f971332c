"""Running again: a pool without what has failed, and what is left of an earlier plan."""
