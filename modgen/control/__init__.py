"""Control design from the scenario's own equations: analysis, fitting, tuning and MPC."""
