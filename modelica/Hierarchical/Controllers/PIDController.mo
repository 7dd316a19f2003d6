within Hierarchical.Controllers;
model PIDController "Proportional, integral and ideal derivative control of a level"
  extends Hierarchical.Controllers.BaseController;
  parameter Real K(unit = "m2/s", min = 0) = 0.1 "Gain";
  parameter Real T(quantity = "Time", unit = "s", min = 0) = 10 "Integral time";
  parameter Real Td(quantity = "Time", unit = "s", min = 0) = 5 "Derivative time";

  Real x(quantity = "Length", unit = "m", start = 0, fixed = true) "Integral part";

equation
  der(x) = (e - excess/K)/T;
  u = K*(e + x + Td*der(e));
end PIDController;
