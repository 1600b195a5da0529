"""What the posters of one family leave behind for later stages."""
