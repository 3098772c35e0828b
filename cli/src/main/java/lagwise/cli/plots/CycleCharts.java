package lagwise.cli.plots;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Verdict;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.Model;
import lagwise.models.ModelNames;

/** The plots of periodic orbits and their branches. */
public final class CycleCharts {
  private static final int DEFAULT_STATES = 6;

  /** A point of a curve. A marginal one takes the style of its neighbours. */
  private record Vertex(int branch, double x, double y, Verdict verdict) {
    static Vertex of(Crossings.Point point, String state) {
      Equilibrium one = point.equilibrium();
      return new Vertex(point.branch(), point.value(), one.value(state), one.verdict());
    }

    static Vertex of(Cycles.Point point, ToDoubleFunction<Cycle> quantity) {
      Cycle cycle = point.cycle();
      return new Vertex(
          point.branch(), point.value(), quantity.applyAsDouble(cycle), cycle.verdict());
    }
  }

  private CycleCharts() {}

  /** Returns the states to draw, after refusing any name that is not a state. */
  public static List<String> states(Model model, List<String> wanted) {
    Set<String> states = new LinkedHashSet<>();
    for (String name : wanted) {
      List<String> found = ModelNames.matching(name, model.states());
      require(
          !found.isEmpty(), "--plot-y " + name + ": expected one of the states " + model.states());
      states.addAll(found);
    }
    return states.isEmpty()
        ? model.states().stream().limit(DEFAULT_STATES).toList()
        : List.copyOf(states);
  }

  /** Draws each state over one period, and the multipliers in the unit circle. */
  public static Figure orbit(String title, Cycle cycle, List<String> states) {
    List<Chart> charts = new ArrayList<>();
    for (String state : states) {
      double[] values = column(cycle.course(state).values(), x -> x);
      charts.add(Chart.builder("t", state).line("", column(cycle.times(), t -> t), values).build());
    }
    charts.add(
        multipliers(cycle.multipliers())
            .title("multipliers besides 1, and the unit circle")
            .aside()
            .build());
    return Figure.grid(2, charts)
        .withTitle(title + ", period " + MessageFormats.number(cycle.period()));
  }

  /** Draws multipliers with their conjugates, and the unit circle. */
  static Chart.Builder multipliers(List<Cycle.Multiplier> multipliers) {
    List<Double> angles = IntStream.rangeClosed(0, 120).mapToObj(i -> i * Math.PI / 60).toList();
    List<Cycle.Multiplier> all = new ArrayList<>(multipliers);
    multipliers.forEach(one -> all.add(new Cycle.Multiplier(one.re(), -one.im())));
    return Chart.builder("real part", "imaginary part")
        .equalScales()
        .thinLine(column(angles, Math::cos), column(angles, Math::sin))
        .points("", column(all, Cycle.Multiplier::re), column(all, Cycle.Multiplier::im));
  }

  /** Draws equilibria and the cycles' extremes for each state, and then the period. */
  public static Figure diagram(String title, String parameter, Cycles cycles, List<String> states) {
    List<Chart> charts = new ArrayList<>();
    for (String state : states) {
      Chart.Builder chart = Chart.builder(parameter, state);
      Set<String> labelled = new HashSet<>();
      for (Crossings equilibrium : cycles.equilibria()) {
        List<Vertex> path = equilibrium.path().stream().map(p -> Vertex.of(p, state)).toList();
        addCurve(chart, path, 0, "equilibrium", labelled);
      }
      addCycles(
          chart, cycles, labelled, List.of(c -> c.course(state).min(), c -> c.course(state).max()));
      charts.add(chart.build());
    }
    Chart.Builder periods = Chart.builder(parameter, "period").aside();
    addCycles(periods, cycles, new HashSet<>(), List.of(Cycle::period));
    charts.add(periods.build());
    return Figure.grid(2, charts).withTitle(title);
  }

  private static void addCycles(
      Chart.Builder chart,
      Cycles cycles,
      Set<String> labelled,
      List<ToDoubleFunction<Cycle>> quantities) {
    for (ToDoubleFunction<Cycle> quantity : quantities) {
      List<Vertex> path = cycles.points().stream().map(p -> Vertex.of(p, quantity)).toList();
      addCurve(chart, path, 1, "cycle", labelled);
    }
    int colour = 2;
    for (Cycles.Kind kind : EnumSet.complementOf(EnumSet.of(Cycles.Kind.REGULAR))) {
      List<Vertex> marks = new ArrayList<>();
      quantities.forEach(one -> cycles.points(kind).forEach(p -> marks.add(Vertex.of(p, one))));
      if (!marks.isEmpty()) {
        chart.colour(colour);
        chart.points(kind.label(), column(marks, Vertex::x), column(marks, Vertex::y));
      }
      colour++;
    }
  }

  /** Draws each run of segments of the same stability: solid where stable, and dashed where not. */
  private static void addCurve(
      Chart.Builder chart, List<Vertex> path, int colour, String name, Set<String> labelled) {
    for (int first = 0, last = 1; last < path.size(); first = last, last++) {
      if (path.get(first).branch() != path.get(last).branch()) {
        continue;
      }
      boolean isStable = isStable(path, first);
      while (last + 1 < path.size()
          && path.get(last + 1).branch() == path.get(first).branch()
          && isStable(path, last) == isStable) {
        last++;
      }
      List<Vertex> run = path.subList(first, last + 1);
      String text = isStable ? name : "unstable " + name;
      String label = labelled.add(text) ? text : "";
      if (isStable) {
        chart.colour(colour).line(label, column(run, Vertex::x), column(run, Vertex::y));
      } else {
        chart.colour(colour).dashedLine(label, column(run, Vertex::x), column(run, Vertex::y));
      }
    }
  }

  private static boolean isStable(List<Vertex> path, int segment) {
    List<Verdict> ends = List.of(path.get(segment).verdict(), path.get(segment + 1).verdict());
    return ends.contains(Verdict.STABLE) && !ends.contains(Verdict.UNSTABLE);
  }

  private static <T> double[] column(List<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).toArray();
  }
}
