"""Many runs from one study plan, kept in a folder. See docs/studies.md."""
