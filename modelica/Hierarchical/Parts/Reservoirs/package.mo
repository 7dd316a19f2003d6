within Hierarchical.Parts;
package Reservoirs "Classes that Reservoirs is built from"
end Reservoirs;
