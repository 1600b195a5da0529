"""The linear relaxation: exact rows, the simplex that suggests multipliers, and what follows."""
