within Hierarchical.Components;
partial model BaseThermalTank "Well-mixed tank of constant mass, without its law of motion"
  parameter Real m(quantity = "Mass", unit = "kg", min = 0) "Mass of the liquid";
  parameter Real cp(quantity = "SpecificHeatCapacity", unit = "J/(kg.K)", min = 0) = 4200
    "Specific heat capacity";
  parameter Real T_start(quantity = "ThermodynamicTemperature", unit = "K", displayUnit = "degC",
    min = 0) = 293.15 "Temperature at the start"
    annotation (Dialog(group = "Initialization"));

  Hierarchical.Interfaces.HeatPort port "For conductors, heaters and inlet valves";
  Hierarchical.Interfaces.SignalOutput y(quantity = "ThermodynamicTemperature", unit = "K")
    "Measured temperature";

  Real T(quantity = "ThermodynamicTemperature", unit = "K", displayUnit = "degC", start = T_start,
    fixed = true) "Temperature";
  Real rate(quantity = "TemperatureSlope", unit = "K/s") "Rate of warming";

equation
  rate = port.Q_flow/(m*cp) "Heat balance";
  port.T = T;
  y = T;
end BaseThermalTank;
