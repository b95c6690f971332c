"""Seeded games and pools, for the fuzzer, the tests, studies and `certcore generate`."""
