"""The propagators that the standard graph globals share."""
