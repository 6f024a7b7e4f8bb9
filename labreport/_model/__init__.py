"""What the layers above speak in: quantities, formulas, units, declarations of forms, tables, charts and problems."""
