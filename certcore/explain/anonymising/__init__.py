"""A certificate with new ids that tell nothing of the old. See docs/report.md."""
