"""What depends on the operating system: processes, signals, command lines, file names and terminals."""
