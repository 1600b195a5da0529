"""The one harness for every constraint: random models, brute force, and explanation checks."""
