"""Benchmarks of whole processes beside peers. Run each as `python -m benchmarks.NAME`."""
