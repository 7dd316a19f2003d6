within Hierarchical.Controllers;
model SampledPController "Proportional controller that acts at each tick from time 0"
  parameter Real ref "Set point";
  parameter Real Kp "Gain";
  parameter Real dt(quantity = "Time", unit = "s", min = 0) "Sample time";

  Hierarchical.Interfaces.SignalInput y "Measurement";
  Hierarchical.Interfaces.SignalOutput u "Command";

  Real e(start = 0, fixed = true) "Control error at the last tick";

equation
  when sample(0, dt) then
    e = ref - pre(y);
  end when;
  u = Kp*e;
end SampledPController;
