"""Putting an answer to the SAT and SMT encodings, or to a solver of the user's."""
