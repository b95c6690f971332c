"""The criteria by which plans are ranked, and their scores in one game."""
