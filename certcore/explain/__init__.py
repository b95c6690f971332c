"""A checked certificate for people: as sentences, as figures and as a report."""
