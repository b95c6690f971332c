"""A reader for each format of pool. recognition.py chooses among them."""
