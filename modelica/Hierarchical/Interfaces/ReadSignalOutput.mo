within Hierarchical.Interfaces;
connector ReadSignalOutput = output Real(quantity = "Length", unit = "m")
  "Level reading, going out";
