"""Interval propagators, with outward rounding."""
