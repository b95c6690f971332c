"""The game that each reduction builds from an instance."""
