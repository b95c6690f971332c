"""Clearing by cycles and chains: branch, price and cut on HiGHS. See docs/engines.md."""
