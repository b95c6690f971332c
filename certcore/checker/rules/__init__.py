"""The proof rules, with a module for each family. docs/proof-rules.md shows them sound."""
