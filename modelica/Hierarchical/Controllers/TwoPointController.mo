within Hierarchical.Controllers;
model TwoPointController "On/off control with hysteresis"
  parameter Real low "Lower threshold";
  parameter Real high "Upper threshold";
  parameter Boolean reverse = false "Switch on at the upper threshold";
  parameter Boolean on_start = false "State at a start between the two"
    annotation (Dialog(group = "Initialization"));

  Hierarchical.Interfaces.SignalInput y "Measurement";
  Hierarchical.Interfaces.SignalOutput u(unit = "1") "1 while on, else 0";

  Boolean on(start = on_start, fixed = true) "Whether it is switched on";

equation
  if reverse then
    on = y >= high or pre(on) and y > low;
  else
    on = y <= low or pre(on) and y < high;
  end if;
  u = if on then 1 else 0;
end TwoPointController;
