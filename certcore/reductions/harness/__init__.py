"""Confirming a reduction by machine, on one instance or on many."""
