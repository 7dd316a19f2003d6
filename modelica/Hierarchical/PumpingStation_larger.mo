within Hierarchical;
model PumpingStation_larger "The same station with pumps that master the storm"
  parameter Real capacity(quantity = "VolumeFlowRate", unit = "m3/s", displayUnit = "l/s") = 0.075
    "Flow of each pump";
  parameter Real weir(quantity = "Length", unit = "m") = 3 "Level of the emergency overflow";

  Hierarchical.Components.Table storm(times = {0, 2400, 3000, 3600, 4200, 4800, 5400, 6300, 7200,
    9000, 10800, 14400}, values = {0.012, 0.012, 0.025, 0.07, 0.135, 0.15, 0.12, 0.075, 0.045,
    0.022, 0.014, 0.012});
  Hierarchical.Components.Reservoir well(A = 12, height = weir, h_start = 0.8, nIn = 1);
  Hierarchical.Components.Pump duty(k = capacity, suction = true, opening = 1);
  Hierarchical.Components.Pump assist(k = capacity, suction = true, opening = 1);
  Hierarchical.Controllers.TwoPointController dutySwitch(low = 0.5, high = 1.5, reverse = true);
  Hierarchical.Controllers.TwoPointController assistSwitch(low = 1, high = 2, reverse = true);

  output Real spilled(quantity = "Volume", unit = "m3", start = 0, fixed = true)
    "Volume lost over the weir";

  output Real level(quantity = "Length", unit = "m") = well.h "Level";
  output Real inflow(quantity = "VolumeFlowRate", unit = "m3/s",
    displayUnit = "l/s") = sum(well.qIn) "Flow";
  output Real pumped(quantity = "VolumeFlowRate", unit = "m3/s", displayUnit = "l/s") = duty.qOut +
    assist.qOut;
  output Boolean dutyOn = dutySwitch.on "Whether it is switched on";
  output Boolean assistOn = assistSwitch.on "Whether it is switched on";

equation
  der(spilled) = well.spill "overflow";

  connect(storm.y, well.qIn[1]);
  connect(well.port, duty.port);
  connect(well.port, assist.port);
  connect(well.y, dutySwitch.y);
  connect(well.y, assistSwitch.y);
  connect(dutySwitch.u, duty.u);
  connect(assistSwitch.u, assist.u);

  annotation (
    experiment(StartTime = 0, StopTime = 14400, Interval = 10, Tolerance = 1e-10));
end PumpingStation_larger;
