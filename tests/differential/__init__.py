"""Medium-size random models, solved in several ways that must agree; see docs/testing.md."""
