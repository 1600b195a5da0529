"""The LP in doubles, for a model with continuous variables.

Each weight has a doubt, which covers ties and rounding, and the certificate allows for it. So this
shares neither its rows nor its certificate with `linear/`, where all is exact and must be bounded.
`enclosure.py` bounds the unbounded floats, and `vertex.py` refines a point to the last bit.
"""
