package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Orbits;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Spectrum;
import lagwise.analysis.stability.StabilityBoundary;
import lagwise.analysis.stability.StabilityMap;
import lagwise.analysis.stability.Verdict;
import lagwise.cli.values.Axis;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.Numbers;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;

/** The plots of the stability commands. */
public final class StabilityCharts {
  private static final String GROWTH_RATE = "real part of the leading root";
  private static final int MAX_CURVES = 7;

  /** A chart's title, and the warnings of a model that is frozen although it keeps changing. */
  public record Heading(String title, Supplier<List<Diagnostic>> timeWarnings) {
    private Figure figure(Chart.Builder chart, String... notes) {
      List<String> all = new ArrayList<>(List.of(notes));
      if (!timeWarnings.get().isEmpty()) {
        all.add(0, "Warning: frozen at one time, so this need not hold for the changing model");
      }
      return Figure.of(chart.title(title).note(String.join("; ", all)).build());
    }
  }

  private StabilityCharts() {}

  public static Figure spectrum(Heading heading, Spectrum spectrum) {
    List<double[]> points = new ArrayList<>();
    for (Root root : spectrum.roots()) {
      points.add(new double[] {root.re(), root.im()});
      points.add(new double[] {root.re(), -root.im()});
    }
    Chart.Builder chart = Chart.builder("real part", "imaginary part").verticalLine("", 0);
    return heading.figure(chart.points("", column(points, 0), column(points, 1)));
  }

  public static Figure multipliers(Heading heading, Spectrum spectrum, double period) {
    List<Cycle.Multiplier> multipliers =
        spectrum.roots().stream().map(root -> root.multiplier(period)).toList();
    return heading.figure(CycleCharts.multipliers(multipliers));
  }

  /** Draws the crossings by kind, and a line over each stretch that is stable. */
  public static Figure boundary(
      Heading heading, String parameter, Axis second, StabilityBoundary boundary) {
    Chart.Builder chart = Chart.builder(second.name(), parameter).xLevels(second.values());
    Map<Crossing.Bifurcation, List<double[]>> kinds = new EnumMap<>(Crossing.Bifurcation.class);
    List<double[]> stable = new ArrayList<>();
    for (StabilityBoundary.Slice slice : boundary.slices()) {
      for (Crossing crossing : slice.crossings().list()) {
        kinds
            .computeIfAbsent(crossing.bifurcation(), kind -> new ArrayList<>())
            .add(new double[] {slice.value(), crossing.value()});
      }
      int branch = -1;
      for (Crossings.Point point : slice.crossings().path()) {
        if (point.branch() != branch) {
          stable.add(new double[] {slice.value(), Double.NaN});
          branch = point.branch();
        }
        boolean isStable = point.equilibrium().verdict() == Verdict.STABLE;
        stable.add(new double[] {slice.value(), isStable ? point.value() : Double.NaN});
      }
    }
    chart.thinLine(column(stable, 0), column(stable, 1));
    kinds.forEach(
        (kind, points) -> chart.points(kind.label(), column(points, 0), column(points, 1)));
    return heading.figure(chart, "stable along the lines");
  }

  public static Figure path(Heading heading, String parameter, Crossings crossings) {
    Chart.Builder chart = Chart.builder(parameter, GROWTH_RATE).horizontalLine("", 0);
    Map<Integer, List<double[]>> branches = new LinkedHashMap<>();
    for (Crossings.Point point : crossings.path()) {
      branches
          .computeIfAbsent(point.branch(), b -> new ArrayList<>())
          .add(new double[] {point.value(), point.equilibrium().leadingRoot().re()});
    }
    branches.values().forEach(xy -> chart.colour(0).line("", column(xy, 0), column(xy, 1)));
    for (Crossing crossing : crossings.list()) {
      String label =
          crossing.bifurcation().label() + " at " + MessageFormats.rounded(crossing.value(), 4);
      chart.verticalLine(label, crossing.value());
    }
    return heading.figure(chart);
  }

  public static Figure map(Heading heading, Axis x, Axis y, StabilityMap map) {
    List<Root> roots =
        map.cells().stream()
            .flatMap(cell -> cell.equilibrium().stream())
            .map(Equilibrium::leadingRoot)
            .toList();
    double maxRate =
        roots.stream()
            .filter(Root::exists)
            .mapToDouble(root -> Math.abs(root.re()))
            .max()
            .orElse(1);
    double[] growthRate =
        map.cells().stream().mapToDouble(cell -> growthRate(cell, -maxRate)).toArray();
    boolean hasGaps = Arrays.stream(growthRate).anyMatch(Double::isNaN);
    String key = "stable in blue, unstable in red" + (hasGaps ? ", absent in grey" : "");
    if (!roots.stream().allMatch(Root::exists)) {
      key += "; darkest blue where no root exists";
    }
    return heading.figure(
        new ParameterGrid(x, y, growthRate).signMap(GROWTH_RATE, "boundary"), key);
  }

  /** Returns the leading root's real part, or 0 if it is marginal and its sign is only noise. */
  private static double growthRate(StabilityMap.Cell cell, double withoutRoot) {
    Equilibrium one = cell.equilibrium().orElse(null);
    if (one == null || !one.leadingRoot().exists()) {
      return one == null ? Double.NaN : withoutRoot;
    }
    return one.verdict() == Verdict.MARGINAL ? 0 : one.leadingRoot().re();
  }

  public static Figure orbits(String title, String parameter, String quantity, Orbits orbits) {
    List<double[]> maxima = new ArrayList<>();
    List<double[]> minima = new ArrayList<>();
    for (Orbits.Orbit orbit : orbits.list()) {
      orbit.maxima().forEach(value -> maxima.add(new double[] {orbit.parameter(), value}));
      orbit.minima().forEach(value -> minima.add(new double[] {orbit.parameter(), value}));
    }
    Chart.Builder chart = Chart.builder(parameter, quantity).title(title);
    chart.points("maxima", column(maxima, 0), column(maxima, 1));
    return Figure.of(chart.points("minima", column(minima, 0), column(minima, 1)).build());
  }

  public static Figure indices(Heading heading, Map<String, Double> indices) {
    double[] values = indices.values().stream().mapToDouble(Double::doubleValue).toArray();
    List<String> names = List.copyOf(indices.keySet());
    return heading.figure(Chart.barBuilder("sensitivity index of R0", names).bars("", values));
  }

  /** Draws R0, whose values are in the order of the table. */
  public static Figure reproduction(Heading heading, List<Axis> axes, double[] values) {
    Axis x = axes.get(0);
    double[] levels = axes.size() == 1 ? new double[1] : axes.get(1).values();
    if (levels.length > MAX_CURVES) {
      return heading.figure(new ParameterGrid(x, axes.get(1), values).heatMap("R0"));
    }
    Chart.Builder chart = Chart.builder(x.name(), "R0").xLevels(x.values()).horizontalLine("", 1);
    for (int j = 0; j < levels.length; j++) {
      int level = j;
      double[] curve = new double[values.length / levels.length];
      Arrays.setAll(curve, i -> values[i * levels.length + level]);
      String label = axes.size() == 1 ? "" : axes.get(1).name() + " = " + Numbers.format(levels[j]);
      chart.joinedPoints(label, x.values(), curve);
    }
    return heading.figure(chart);
  }

  private static double[] column(List<double[]> points, int index) {
    return points.stream().mapToDouble(point -> point[index]).toArray();
  }
}
