"""The pure-Python simulator. It sees the scenario, and never the Modelica or an engine."""
