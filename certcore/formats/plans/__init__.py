"""Plans: as JSON, as tables and as other tools write them."""
