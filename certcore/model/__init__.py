"""The data types that the solvers, the checker and the encodings share. They hold no reasoning."""
