within Hierarchical.Interfaces;
connector LiquidFlowOutput = output Real(quantity = "VolumeFlowRate", unit = "m3/s")
  "Stream of liquid, going out";
