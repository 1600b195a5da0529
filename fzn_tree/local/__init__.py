"""Local search over a recognised network. It only suggests; the engine completes and checks."""
