"""Reruns the papers' Monte Carlo tables. Each module in `studies` is one study."""
