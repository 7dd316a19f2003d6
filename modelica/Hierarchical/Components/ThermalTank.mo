within Hierarchical.Components;
model ThermalTank "Well-mixed tank of constant mass that stores heat"
  extends Hierarchical.Components.BaseThermalTank;

equation
  der(T) = rate;
end ThermalTank;
