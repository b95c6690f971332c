"""The engines that find answers and their evidence. See docs/search.md and docs/couples.md."""
