within Hierarchical.Interfaces;
connector LiquidFlowInput = input Real(quantity = "VolumeFlowRate", unit = "m3/s")
  "Stream of liquid, coming in";
