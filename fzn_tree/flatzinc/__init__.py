"""The FlatZinc readers, the flat model they fill, and the output format."""
