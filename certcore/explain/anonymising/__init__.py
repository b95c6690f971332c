"""A certificate with new ids that tell nothing of the old. See docs/anonymous-certificates.md."""
