"""Conflict-driven learning over integer ranges, with a proof log. It knows nothing of kidneys."""
