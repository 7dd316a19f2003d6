within Hierarchical;
package Parts "Classes of single scenarios"
end Parts;
