within Hierarchical.Components;
model InletValve "Valve that lets a shared supply into a thermal tank"
  parameter Real cp(quantity = "SpecificHeatCapacity", unit = "J/(kg.K)", min = 0) = 4200
    "Specific heat capacity of the liquid";

  Hierarchical.Interfaces.SupplyPort supply "The shared inlet";
  Hierarchical.Interfaces.SignalInput opening(unit = "1") "Valve, from 0 (shut) to 1 (open)";
  Hierarchical.Interfaces.HeatPort port "The tank";

equation
  supply.opening = max(0, min(1, opening));
  supply.m_flow = supply.opening*supply.share;
  port.Q_flow = -supply.m_flow*cp*(supply.T - port.T);
end InletValve;
