"""Clearing by two-way exchanges: Edmonds' algorithm and what is built on it."""
