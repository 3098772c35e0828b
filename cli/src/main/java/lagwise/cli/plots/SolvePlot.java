package lagwise.cli.plots;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.cli.values.Flags;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.Model;
import lagwise.models.ModelNames;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** The plot of one solve: curves against time, or against another quantity. */
public final class SolvePlot {

  private final Model model;
  private final String xName;
  private final List<String> curves;

  /** The curves that are drawn, and x. An expression is a column under its own text. */
  private final List<String> columns;

  /** Checks the expressions, and appends those that are not columns to the model's outputs. */
  public SolvePlot(Ensemble solve, String xName, List<String> chosen) {
    this.xName = xName;
    List<String> all = solve.columns().seriesNames();
    curves =
        chosen.isEmpty()
            ? solve.seriesNames()
            : chosen.stream().flatMap(text -> elements(text, all)).toList();
    require(
        !(ArrayCharts.areTooMany(curves) && ArrayCharts.byArray(curves).size() > Figure.MAX_PANELS),
        "a plot has room for 100 panels; choose some with --plot-y");
    Model extended = solve.model();
    Set<String> known = new HashSet<>(all);
    known.add("t");
    List<String> drawn = new ArrayList<>();
    ArrayCharts.byArray(curves).values().forEach(array -> drawn.addAll(ArrayCharts.drawn(array)));
    drawn.add(xName);
    columns = drawn.stream().distinct().toList();
    for (String text : columns) {
      if (!known.contains(text)) {
        String flag = curves.contains(text) ? "--plot-y" : "--plot-x";
        extended = Flags.apply(extended, flag, text, (m, name) -> m.withOutput(name, name));
      }
    }
    model = extended;
  }

  private static Stream<String> elements(String text, List<String> columns) {
    List<String> found = ModelNames.matching(text, columns);
    return found.isEmpty() ? Stream.of(text) : found.stream();
  }

  /** Solves the span again, and draws what follows some time. */
  public Figure draw(Times asked, double after, SolverSettings settings) {
    double start = Math.max(asked.from(), after);
    List<String> solved = columns.stream().filter(name -> !name.equals("t")).toList();
    Solution solution = DenseSolution.of(model, asked, start, settings, solved);
    Function<String, double[]> values =
        name -> name.equals("t") ? solution.times() : solution.column(name);
    double[] x = values.apply(xName);
    if (ArrayCharts.areTooMany(curves)) {
      List<Chart> panels = new ArrayList<>();
      for (var array : ArrayCharts.byArray(curves).entrySet()) {
        panels.add(ArrayCharts.curves(array.getKey(), array.getValue(), xName, x, values).build());
      }
      return Figure.grid(panels.size() <= 4 ? 2 : 3, panels);
    }
    Chart.Builder chart = Chart.builder(xName, curves.size() == 1 ? curves.get(0) : "value");
    for (String curve : curves) {
      chart.line(curves.size() == 1 ? "" : curve, x, values.apply(curve));
    }
    return Figure.of(chart.title(model.name()).build());
  }
}
