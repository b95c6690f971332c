"""From bytes to text or to a tree, within the limits."""
