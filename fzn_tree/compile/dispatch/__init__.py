"""From a constraint's name and arguments to the poster that takes them."""
