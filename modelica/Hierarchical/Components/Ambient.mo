within Hierarchical.Components;
model Ambient "Surroundings at a fixed temperature"
  parameter Real T(quantity = "ThermodynamicTemperature", unit = "K", displayUnit = "degC",
    min = 0) = 293.15 "Temperature";

  Hierarchical.Interfaces.HeatPort port "Contact";

equation
  port.T = T;
end Ambient;
