"""Small tools that know nothing of kidneys: numbers, files, errors, time and processes."""
