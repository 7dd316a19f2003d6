within Hierarchical;
package Functions "Functions that the components share"
end Functions;
