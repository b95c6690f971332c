"""Self-contained HTML pages that explain a certificate or the structure of a game of couples."""
