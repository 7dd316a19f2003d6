within Hierarchical.Parts.Reservoirs;
model DrainedTank "Tank with a hole in its floor; what overflows is lost"
  parameter Real hole(quantity = "Area", unit = "m2") "Effective cross-section";

  Hierarchical.Interfaces.LiquidFlowInput qUpper "From the tank above";
  Hierarchical.Interfaces.LiquidFlowInput qPump "From a pump";
  Hierarchical.Interfaces.ReadSignalOutput y;
  Hierarchical.Interfaces.LiquidFlowOutput qOut;

  Hierarchical.Components.Reservoir tank(A = 3.141592653589793*0.127^2, height = 0.4572, nIn = 2);
  Hierarchical.Components.Outlet outlet(area = hole, g = 9.8, opening = 1);

equation
  connect(qUpper, tank.qIn[1]);
  connect(qPump, tank.qIn[2]);
  connect(tank.y, y);
  connect(tank.port, outlet.port);
  connect(outlet.qOut, qOut);
end DrainedTank;
