"""Files and processes, on every operating system."""
