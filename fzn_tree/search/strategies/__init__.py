"""The strategies of free search and their parts. solve/portfolio.py says when each starts."""
