within;
package Hierarchical "Tanks, valves and controllers"

  annotation (
    version = "0.1.0");
end Hierarchical;
