"""Pools in tables: lists of edges or arcs, and matrices."""
