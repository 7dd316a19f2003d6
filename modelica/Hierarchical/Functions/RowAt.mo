within Hierarchical.Functions;
function RowAt "Number of the entries of a sorted column that are not above a value"
  input Real column[:] "Sorted entries";
  input Real x "Value";
  output Integer row "Last row whose entry is not above x, or 0";

algorithm
  row := 0;
  for i in 1:size(column, 1) loop
    if column[i] <= x then
      row := i;
    end if;
  end for;

  annotation (
    Documentation(info = "<html><p>Finds the row of a table from which to interpolate.</p></html>"));
end RowAt;
