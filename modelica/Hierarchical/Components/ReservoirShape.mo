within Hierarchical.Components;
type ReservoirShape = enumeration(cylinder, cone, sphere, lyingCylinder, table)
  "Shape of the vessel";
