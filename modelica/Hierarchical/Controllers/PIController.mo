within Hierarchical.Controllers;
model PIController "Proportional and integral control of a level"
  extends Hierarchical.Controllers.BaseController;
  parameter Real K(unit = "m2/s", min = 0) = 0.1 "Gain";
  parameter Real T(quantity = "Time", unit = "s", min = 0) = 10 "Integral time";

  Real x(quantity = "Length", unit = "m", start = 0, fixed = true) "Integral part";

equation
  der(x) = (e - excess/K)/T;
  u = K*(e + x);
end PIController;
