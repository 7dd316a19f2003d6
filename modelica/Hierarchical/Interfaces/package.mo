within Hierarchical;
package Interfaces "Connectors"
end Interfaces;
