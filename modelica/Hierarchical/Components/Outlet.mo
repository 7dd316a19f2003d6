within Hierarchical.Components;
model Outlet "Hole with a valve, from which liquid falls freely"
  parameter Real area(quantity = "Area", unit = "m2", min = 0) "Effective cross-section";
  parameter Real z(quantity = "Length", unit = "m", min = 0) = 0 "Height above the floor";
  parameter Real g(quantity = "Acceleration", unit = "m/s2", min = 0) = 9.81
    "Acceleration of gravity";

  Hierarchical.Interfaces.LiquidPort port "The vessel";
  Hierarchical.Interfaces.SignalInput opening(unit = "1") "Valve, from 0 (shut) to 1 (open)";
  Hierarchical.Interfaces.LiquidFlowOutput qOut "Outflow";

  Real head(quantity = "Length", unit = "m") "Depth of the hole below the surface";

equation
  head = max(port.h, z) - z;
  qOut = max(0, min(1, opening))*area*sqrt(2*g)*Functions.SignedRoot(head) "Torricelli's law";
  port.q = qOut;
end Outlet;
