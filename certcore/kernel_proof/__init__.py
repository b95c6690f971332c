"""Translating a certificate for the verified checker, and running that. Nothing here is trusted."""
