package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.Statistics;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.chart.Chart;
import lagwise.models.ModelNames;

/** Charts of arrays, which have more elements than a legend can tell apart. */
final class ArrayCharts {
  /** The number of colours in the palette. */
  private static final int MAX_LINES = 7;

  /** About as many rows as a picture has pixels. */
  private static final int MAX_ROWS = 400;

  private static final int MAX_NAMED_ROWS = 32;

  private static final Pattern ELEMENT = Pattern.compile("[\\p{L}\\p{M}\\p{N}_]+\\[[^\\[\\]]*]");

  private ArrayCharts() {}

  /** Returns whether these curves have elements among them, and are too many for one legend. */
  static boolean areTooMany(Collection<String> curves) {
    return curves.size() > MAX_LINES && curves.stream().anyMatch(ArrayCharts::isElement);
  }

  /** Returns each array's name with its elements, and every other name with itself. */
  static Map<String, List<String>> byArray(List<String> curves) {
    Map<String, List<String>> arrays = new LinkedHashMap<>();
    for (String curve : new LinkedHashSet<>(curves)) {
      String name = isElement(curve) ? ModelNames.withoutSubscripts(curve) : curve;
      arrays.computeIfAbsent(name, absent -> new ArrayList<>()).add(curve);
    }
    return arrays;
  }

  /** Returns the elements that a chart has room for: all, or else an evenly spaced subset. */
  static List<String> drawn(List<String> elements) {
    return IntStream.iterate(0, i -> i < elements.size(), i -> i + stride(elements))
        .mapToObj(elements::get)
        .toList();
  }

  /**
   * Draws a few elements as lines. Many become a heat map if x is time, and otherwise thin lines
   * with no legend.
   *
   * @param values asked only for the {@link #drawn} elements
   */
  static Chart.Builder curves(
      String array,
      List<String> elements,
      String xName,
      double[] x,
      Function<String, double[]> values) {
    boolean isFew = elements.size() <= MAX_LINES;
    if (!isFew && xName.equals("t") && x.length > 0) {
      return heatMap(array, elements, x, values);
    }
    Chart.Builder chart = Chart.builder(xName, elements.size() == 1 ? elements.get(0) : array);
    for (String element : drawn(elements)) {
      if (isFew) {
        chart.line(elements.size() == 1 ? "" : element, x, values.apply(element));
      } else {
        chart.thinLine(x, values.apply(element));
      }
    }
    return chart;
  }

  /** Draws the medians of an ensemble's elements, in a panel for each group. */
  static List<Chart.Builder> medians(
      String array, List<String> elements, double[] times, GroupedSummary summary) {
    List<Chart.Builder> panels = new ArrayList<>();
    for (GroupedSummary.Group group : summary.groups()) {
      Function<String, double[]> medians =
          element ->
              group.summary().series(element).stream().mapToDouble(Statistics::q50).toArray();
      panels.add(
          curves("median " + array, elements, "t", times, medians)
              .title(MessageFormats.named(summary.names(), group.values())));
    }
    return panels;
  }

  /** Draws time across, one row for each name, and the values in colour. */
  static Chart.Builder heatMap(
      String quantity, List<String> names, double[] times, Function<String, double[]> values) {
    List<String> rows = new ArrayList<>(drawn(names));
    String strideNote = stride(names) == 1 ? "" : " (1 in " + stride(names) + " drawn)";
    Optional<double[]> subscripts = increasingSubscripts(rows);
    Chart.Builder chart;
    double[] heights;
    if (subscripts.isPresent()) {
      chart = Chart.builder("t", "index" + strideNote);
      heights = subscripts.get();
    } else if (rows.size() <= MAX_NAMED_ROWS) {
      // Categories run downwards from 0.
      chart = Chart.barBuilder("t", rows);
      heights = IntStream.rangeClosed(1 - rows.size(), 0).asDoubleStream().toArray();
      Collections.reverse(rows);
    } else {
      String range = "from " + names.get(0) + " to " + names.get(names.size() - 1);
      chart = Chart.builder("t", range + strideNote);
      heights = IntStream.range(0, rows.size()).mapToDouble(i -> 1 + i * stride(names)).toArray();
    }
    return chart.heatMap(
        quantity, times, heights, rows.stream().map(values).toArray(double[][]::new));
  }

  /** Returns the subscripts, if these are elements of one vector in increasing order. */
  private static Optional<double[]> increasingSubscripts(List<String> names) {
    Pattern numbered =
        Pattern.compile(Pattern.quote(ModelNames.withoutSubscripts(names.get(0))) + "\\[(-?\\d+)]");
    double[] numbers = new double[names.size()];
    for (int i = 0; i < numbers.length; i++) {
      Matcher name = numbered.matcher(names.get(i));
      if (!name.matches() || (i > 0 && Double.parseDouble(name.group(1)) <= numbers[i - 1])) {
        return Optional.empty();
      }
      numbers[i] = Double.parseDouble(name.group(1));
    }
    return Optional.of(numbers);
  }

  private static int stride(List<String> elements) {
    return (elements.size() + MAX_ROWS - 1) / MAX_ROWS;
  }

  private static boolean isElement(String curve) {
    return ELEMENT.matcher(curve).matches();
  }
}
