"""Writing the workbooks that students fill in."""
