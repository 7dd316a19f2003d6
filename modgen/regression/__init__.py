"""Regression checks: two result files, or scenarios against their baselines."""
