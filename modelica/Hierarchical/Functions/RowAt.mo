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
    Icon(graphics = {
      Ellipse(extent = {{-100, -100}, {100, 100}}, lineColor = {50, 60, 72}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Text(extent = {{-70, -70}, {70, 70}}, textString = "f", textColor = {50, 60, 72})}),
    Documentation(info = "<html><p>Finds the row of a table from which to interpolate.</p></html>"));
end RowAt;
