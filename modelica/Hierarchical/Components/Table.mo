within Hierarchical.Components;
model Table "Signal given at points in time, inline or by a column of a CSV file"
  parameter Real times[:](each quantity = "Time", each unit = "s") = {0} "Times of the rows";
  parameter Real values[:] = {0} "Value at each time";
  parameter Boolean hold = false "Keep each value until the next row, in place of interpolating";
  parameter Real scale(unit = "1") = 1 "Factor on the values";

  Hierarchical.Interfaces.SignalOutput y "The signal";

protected
  parameter Integer n = size(times, 1) "Number of rows";
  Integer row "Last row whose time has come, or 0";
  Integer i(start = 1) "Row to interpolate from";
  Integer j(start = 1) "Row to interpolate to";

initial equation
  row = Functions.RowAt(times, time);

equation
  when pre(row) < n and time >= times[min(pre(row) + 1, n)] then
    row = Functions.RowAt(times, max(time, times[min(pre(row) + 1, n)]));
  end when;
  i = max(row, 1);
  j = min(row + 1, n);
  y = scale*(
    if hold or noEvent(times[j] <= times[i]) then values[i]
    else values[i] + (values[j] - values[i])*(time - times[i])/(times[j] - times[i]));
end Table;
