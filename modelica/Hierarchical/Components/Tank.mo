within Hierarchical.Components;
model Tank "Tank with a controlled outlet valve"
  parameter Real A(quantity = "Area", unit = "m2", min = 0) = 1 "Cross-section";
  parameter Real minFlow(quantity = "VolumeFlowRate", unit = "m3/s", min = 0) = 0
    "Least flow through the valve"
    annotation (Dialog(group = "Valve"));
  parameter Real maxFlow(quantity = "VolumeFlowRate", unit = "m3/s", min = 0) = 0.5
    "Greatest flow through the valve"
    annotation (Dialog(group = "Valve"));
  parameter Real h_start(quantity = "Length", unit = "m", min = 0) = 0 "Level at the start"
    annotation (Dialog(group = "Initialization"));

  Hierarchical.Interfaces.LiquidFlowInput qIn "Inflow";
  Hierarchical.Interfaces.ActSignalInput u "Demanded net inflow";
  Hierarchical.Interfaces.ReadSignalOutput y "Measured level";
  Hierarchical.Interfaces.LiquidFlowOutput qOut "Outflow";

  Real h(quantity = "Length", unit = "m", start = h_start, fixed = true) "Level";
  Real qValve(quantity = "VolumeFlowRate", unit = "m3/s") "Flow that the valve is set to";

equation
  A*der(h) = qIn - qOut "Volume balance";
  qValve = Functions.LimitValue(minFlow, maxFlow, -u);
  qOut = if h > 0 or qValve < qIn then qValve else qIn "An empty tank passes no more than it gets";
  y = h;
  assert(minFlow >= 0, "minFlow must not be negative");
end Tank;
