"""What a reader does not use: rows that do not count, and columns that may say so."""
