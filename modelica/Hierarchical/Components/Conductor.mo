within Hierarchical.Components;
model Conductor "Wall that conducts heat"
  parameter Real G(quantity = "ThermalConductance", unit = "W/K", min = 0) "Thermal conductance";

  Hierarchical.Interfaces.HeatPort portA "One side";
  Hierarchical.Interfaces.HeatPort portB "The other side";

  Real Q_flow(quantity = "Power", unit = "W") "Heat flow from portA to portB";

equation
  Q_flow = G*(portA.T - portB.T);
  portA.Q_flow = Q_flow;
  portA.Q_flow + portB.Q_flow = 0;
end Conductor;
