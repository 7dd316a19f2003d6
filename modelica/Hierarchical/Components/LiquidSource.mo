within Hierarchical.Components;
model LiquidSource "Source of liquid whose flow steps once"
  parameter Real q0(quantity = "VolumeFlowRate", unit = "m3/s", min = 0) = 0.15
    "Flow before the step";
  parameter Real stepTime(quantity = "Time", unit = "s") = 150 "Time of the step"
    annotation (Dialog(group = "Step"));
  parameter Real stepFactor(unit = "1", min = 0) = 3 "Factor on the flow after the step"
    annotation (Dialog(group = "Step"));

  Hierarchical.Interfaces.LiquidFlowOutput qOut "Outflow";

equation
  qOut = if time > stepTime then stepFactor*q0 else q0;
end LiquidSource;
