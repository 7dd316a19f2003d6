"""TOML or Python to a validated, immutable Scenario."""
