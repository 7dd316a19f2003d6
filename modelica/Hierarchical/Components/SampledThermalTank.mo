within Hierarchical.Components;
model SampledThermalTank "Thermal tank as a difference equation"
  extends Hierarchical.Components.BaseThermalTank;
  parameter Real ts(quantity = "Time", unit = "s", min = 0) "Sample time";

equation
  when sample(ts, ts) then
    T = pre(T) + ts*pre(rate) "Explicit Euler step";
  end when;
end SampledThermalTank;
