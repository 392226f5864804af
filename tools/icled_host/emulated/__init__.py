"""Real firmware in rp2040py, which is an optional extra."""
