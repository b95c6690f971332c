"""Who owns each pair."""
