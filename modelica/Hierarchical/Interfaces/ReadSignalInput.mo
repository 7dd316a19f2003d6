within Hierarchical.Interfaces;
connector ReadSignalInput = input Real(quantity = "Length", unit = "m")
  "Level reading, coming in";
