"""Which rows of a file count, and whether the columns that no reader uses could say otherwise."""
