within Hierarchical.Parts.ThermalTanksDiscrete;
model HeatedTank "Tank whose inlet valve keeps it between two temperatures"
  parameter Real T_start(quantity = "ThermodynamicTemperature", unit = "K", displayUnit = "degC")
    "Temperature at the start";
  parameter Real low(quantity = "ThermodynamicTemperature", unit = "K") "Lower threshold";
  parameter Real high(quantity = "ThermodynamicTemperature", unit = "K") "Upper threshold";
  parameter Real ts(quantity = "Time", unit = "s") "Sample time";

  Hierarchical.Interfaces.SupplyPort supply;
  Hierarchical.Interfaces.HeatPort wall;

  Hierarchical.Components.InletValve valve;
  Hierarchical.Components.SampledThermalTank tank(m = 5, T_start = T_start, ts = ts);
  Hierarchical.Controllers.TwoPointController control(low = low, high = high);

equation
  connect(supply, valve.supply);
  connect(valve.port, tank.port);
  connect(tank.port, wall);
  connect(tank.y, control.y);
  connect(control.u, valve.opening);
end HeatedTank;
