within Hierarchical.Components;
model SharedInlet "Supply of liquid that is divided among any number of inlet valves"
  parameter Real m_flow(quantity = "MassFlowRate", unit = "kg/s", min = 0) "Mass flow on offer";
  parameter Real T(quantity = "ThermodynamicTemperature", unit = "K", displayUnit = "degC",
    min = 0) = 293.15 "Temperature";

  Hierarchical.Interfaces.SupplyPort supply "For inlet valves";

equation
  supply.share = m_flow/max(1, -supply.opening) "The flow into this port is minus the openings' sum";
  supply.T = T;
end SharedInlet;
