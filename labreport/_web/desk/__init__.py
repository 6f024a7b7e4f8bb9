"""The instructor's runs: kept on the disk, graded in the background, and shown."""
