"""The canonical model, which every reader works on; definitions, rows, terms, bounds, shapes."""
