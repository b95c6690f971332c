"""The rules for games in which no player has more than two vertices."""
