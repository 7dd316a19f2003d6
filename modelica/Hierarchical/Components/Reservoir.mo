within Hierarchical.Components;
model Reservoir "Open vessel that takes any number of inflows and spills over its brim"
  parameter ReservoirShape shape = ReservoirShape.cylinder "Shape of the vessel";
  parameter Real A(quantity = "Area", unit = "m2", min = 0) = 1 "Cross-section";
  parameter Real diameter(quantity = "Length", unit = "m", min = 0) = 1
    "Diameter; of a cone, at its brim";
  parameter Real length(quantity = "Length", unit = "m", min = 0) = 1 "Length";
  parameter Real levels[:](each quantity = "Length", each unit = "m") = {0, 1}
    "Levels of the table, from 0";
  parameter Real volumes[:](each quantity = "Volume", each unit = "m3") = {0, 1}
    "Volume at each level";
  parameter Real height(quantity = "Length", unit = "m", min = 0) = 1e60
    "Level of the overflow, where it is below the shape's top";
  parameter Real h_start(quantity = "Length", unit = "m", min = 0) = 0 "Level at the start"
    annotation (Dialog(group = "Initialization"));
  parameter Integer nIn = 0 "Number of connections to qIn"
    annotation (Dialog(connectorSizing = true));

  Hierarchical.Interfaces.LiquidFlowInput qIn[nIn] "Inflows from above";
  Hierarchical.Interfaces.LiquidPort port "For pipes, outlets and pumps";
  Hierarchical.Interfaces.ReadSignalOutput y "Measured level";
  Hierarchical.Interfaces.LiquidFlowOutput spill "Overflow";

  Real h(quantity = "Length", unit = "m", start = h_start, fixed = true) "Level";
  Real V(quantity = "Volume", unit = "m3") "Volume of the liquid";
  Real surface(quantity = "Area", unit = "m2") "Area of the liquid's surface";
  Real qNet(quantity = "VolumeFlowRate", unit = "m3/s") "Net inflow before any spills";

protected
  constant Real pi = 3.141592653589793;
  parameter Integer n = size(levels, 1) "Rows of the table";
  parameter Real r(unit = "m") = diameter/2 "Radius";
  parameter Real brim(unit = "m") =
    if shape == ReservoirShape.table then min(height, levels[n])
    elseif shape == ReservoirShape.sphere or shape == ReservoirShape.lyingCylinder
      then min(height, diameter)
    else height "Level at which it spills";
  Real d(unit = "m") "Level, kept within the vessel";

equation
  surface*der(h) = qNet - spill "Volume balance";
  qNet = sum(qIn) + port.q;
  spill = if brim < 1e60 and h >= brim then max(qNet, 0) else 0;
  port.h = h;
  y = h;

  d = min(max(h, 0), brim);
  if shape == ReservoirShape.cylinder then
    surface = A;
    V = A*h;
  elseif shape == ReservoirShape.cone then
    surface = pi*r^2*max(d^2/height^2, 1e-4);
    V = pi/3*r^2*d^3/height^2;
  elseif shape == ReservoirShape.sphere then
    surface = pi*max(d*(diameter - d), 1e-4*r^2);
    V = pi/3*d^2*(3*r - d);
  elseif shape == ReservoirShape.lyingCylinder then
    surface = length*max(2*sqrt(d*(diameter - d)), 1e-4*diameter);
    V = length*(r^2*acos((r - d)/r) + (d - r)*sqrt(d*(diameter - d)));
  else
    surface = sum(
      if (i == 1 or h >= levels[i]) and (i == n - 1 or h < levels[i + 1])
      then (volumes[i + 1] - volumes[i])/(levels[i + 1] - levels[i]) else 0 for i in 1:n - 1);
    V = volumes[1] + sum(
      (volumes[i + 1] - volumes[i])*min(max((h - levels[i])/(levels[i + 1] - levels[i]), 0), 1)
      for i in 1:n - 1);
  end if;
end Reservoir;
