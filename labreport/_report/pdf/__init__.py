"""HTML to PDF, by WeasyPrint or PlutoPrint: the same bytes for the same page, and nothing fetched but our fonts."""
