within Hierarchical.Components;
model Pipe "Level pipe with a valve, through which liquid runs either way"
  parameter Real area(quantity = "Area", unit = "m2", min = 0) "Effective cross-section";
  parameter Real z(quantity = "Length", unit = "m", min = 0) = 0 "Height above the floor";
  parameter Real g(quantity = "Acceleration", unit = "m/s2", min = 0) = 9.81
    "Acceleration of gravity";

  Hierarchical.Interfaces.LiquidPort portA "One end";
  Hierarchical.Interfaces.LiquidPort portB "The other end";
  Hierarchical.Interfaces.SignalInput opening(unit = "1") "Valve, from 0 (shut) to 1 (open)";

  Real head(quantity = "Length", unit = "m") "Head that drives the flow";
  Real q(quantity = "VolumeFlowRate", unit = "m3/s") "Flow from portA to portB";

equation
  head = max(portA.h, z) - max(portB.h, z);
  q = max(0, min(1, opening))*area*sqrt(2*g)*Functions.SignedRoot(head) "Torricelli's law";
  portA.q = q;
  portA.q + portB.q = 0;
end Pipe;
