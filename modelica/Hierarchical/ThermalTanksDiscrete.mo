within Hierarchical;
model ThermalTanksDiscrete "Three heated tanks that share one inlet, as difference equations"
  parameter Real T1_0(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = 308.15 "Temperature of tank 1 at the start";
  parameter Real T2_0(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = 303.15 "Temperature of tank 2 at the start";
  parameter Real T3_0(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = 313.15 "Temperature of tank 3 at the start";
  parameter Real fv(quantity = "MassFlowRate", unit = "kg/s") = 0.09 "Flow of hot water";
  parameter Real Tin(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = 353.15 "Temperature of the hot water";
  parameter Real Tamb(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = 273.15 "Temperature of the surroundings";
  parameter Real G(quantity = "ThermalConductance", unit = "W/K") = 125 "Thermal conductance";
  parameter Real ts(quantity = "Time", unit = "s") = 0.1 "Sample time";

  Hierarchical.Components.SharedInlet inlet(m_flow = fv, T = Tin);
  Hierarchical.Parts.ThermalTanksDiscrete.HeatedTank unit1(T_start = T1_0, low = 303.15,
    high = 313.15, ts = ts);
  Hierarchical.Parts.ThermalTanksDiscrete.HeatedTank unit2(T_start = T2_0, low = 298.15,
    high = 308.15, ts = ts);
  Hierarchical.Parts.ThermalTanksDiscrete.HeatedTank unit3(T_start = T3_0, low = 308.15,
    high = 318.15, ts = ts);
  Hierarchical.Components.Conductor wall12(G = G);
  Hierarchical.Components.Conductor wall23(G = G);
  Hierarchical.Components.Conductor wall13(G = G);
  Hierarchical.Components.Conductor loss1(G = G);
  Hierarchical.Components.Conductor loss2(G = G);
  Hierarchical.Components.Conductor loss3(G = G);
  Hierarchical.Components.Ambient ambient(T = Tamb);

  output Real T1(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = unit1.tank.T "Temperature";
  output Real T2(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = unit2.tank.T "Temperature";
  output Real T3(quantity = "ThermodynamicTemperature", unit = "K",
    displayUnit = "degC") = unit3.tank.T "Temperature";
  output Boolean z1 = unit1.control.on "Valve 1";
  output Boolean z2 = unit2.control.on "Valve 2";
  output Boolean z3 = unit3.control.on "Valve 3";

equation
  connect(inlet.supply, unit1.supply);
  connect(inlet.supply, unit2.supply);
  connect(inlet.supply, unit3.supply);
  connect(unit1.wall, loss1.portA);
  connect(unit1.wall, wall12.portA);
  connect(unit1.wall, wall13.portA);
  connect(unit2.wall, loss2.portA);
  connect(unit2.wall, wall12.portB);
  connect(unit2.wall, wall23.portA);
  connect(unit3.wall, loss3.portA);
  connect(unit3.wall, wall13.portB);
  connect(unit3.wall, wall23.portB);
  connect(ambient.port, loss1.portB);
  connect(ambient.port, loss2.portB);
  connect(ambient.port, loss3.portB);

  annotation (
    experiment(StartTime = 0, StopTime = 1000, Interval = 0.1, Tolerance = 1e-10));
end ThermalTanksDiscrete;
