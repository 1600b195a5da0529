"""Separators: each finds rows that every solution meets and the relaxation's breaks."""
