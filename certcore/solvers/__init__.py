"""The engines that find answers and their evidence. See docs/engines.md and docs/couples.md."""
