within Hierarchical;
model TwoTank "Two tanks joined above the floor and fed in pulses: a hybrid automaton"
  parameter Real h1_0(quantity = "Length", unit = "m") = 0.2 "Level of tank 1 at the start";
  parameter Real h2_0(quantity = "Length", unit = "m") = 0.75 "Level of tank 2 at the start";
  parameter Real hPipe(quantity = "Length", unit = "m") = 0.3 "Height of the pipe";
  parameter Real kIn(quantity = "VolumeFlowRate", unit = "m3/s") = 0.06 "Flow of the pump";
  parameter Real kA = 0.001 "Flow through the pipe per root of pressure";
  parameter Real kOut = 0.001 "Flow through the outlet per root of pressure";
  parameter Real period(quantity = "Time", unit = "s") = 1 "Time from one pulse to the next";
  parameter Real rho(quantity = "Density", unit = "kg/m3") = 1000 "Density";
  parameter Real above = hPipe + 0.0001 "Least level that counts as above the pipe";

  Hierarchical.Components.Pulse pulse(period = period);
  Hierarchical.Components.Pump pump(k = kIn, opening = 1);
  Hierarchical.Components.Reservoir tank1(A = 0.0154, h_start = h1_0, nIn = 1);
  Hierarchical.Components.Pipe pipe(area = kA*sqrt(rho/2), z = hPipe, opening = 1);
  Hierarchical.Components.Reservoir tank2(A = 0.0154, h_start = h2_0);
  Hierarchical.Components.Outlet outlet(area = kOut*sqrt(rho/2), opening = 1);

  output Real h1(quantity = "Length", unit = "m") = tank1.h "Level";
  output Real h2(quantity = "Length", unit = "m") = tank2.h "Level";
  output Real qA(quantity = "VolumeFlowRate", unit = "m3/s") = pipe.q "Flow from portA to portB";
  output Real qOut(quantity = "VolumeFlowRate", unit = "m3/s") = outlet.qOut "Outflow";
  output Integer mode = if h1 > above then (if h2 > above then 4 else 2) elseif h2 > above then 3
    else 1 "Which levels are above the pipe";

equation
  connect(pulse.y, pump.u);
  connect(pump.qOut, tank1.qIn[1]);
  connect(tank1.port, pipe.portA);
  connect(pipe.portB, tank2.port);
  connect(tank2.port, outlet.port);

  annotation (
    experiment(StartTime = 0, StopTime = 10, Interval = 0.01, Tolerance = 1e-10));
end TwoTank;
