"""The witness check of `--witness`: no step may exclude a known solution."""
