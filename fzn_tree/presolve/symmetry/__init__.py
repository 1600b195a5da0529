"""A model's symmetries: its coloured graph, that graph's automorphisms, and how they are broken."""
