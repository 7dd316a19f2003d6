within Hierarchical.Components;
model Splitter "Three-way valve that divides a stream in two"
  Hierarchical.Interfaces.LiquidFlowInput qIn "Inflow";
  Hierarchical.Interfaces.SignalInput gamma(unit = "1") "Share of qOutA, from 0 to 1";
  Hierarchical.Interfaces.LiquidFlowOutput qOutA "The share gamma";
  Hierarchical.Interfaces.LiquidFlowOutput qOutB "The rest";

equation
  qOutA = max(0, min(1, gamma))*qIn;
  qOutB = qIn - qOutA;
end Splitter;
