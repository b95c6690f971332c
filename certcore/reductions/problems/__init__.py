"""The problems that are reduced from: how each is read, solved and shrunk."""
