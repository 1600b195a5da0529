"""From a flat model to an engine: the constraint table, presolve and cost recognition."""
