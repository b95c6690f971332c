"""Clearing by cycles and chains: branch, price and cut on HiGHS. See docs/cycles.md."""
