"""The propagators of tree(succ, L)."""
