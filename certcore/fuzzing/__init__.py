"""Looking for wrong answers, in certcore or in another solver. See docs/fuzzing.md."""
