"""The functions that post each family of constraints."""
