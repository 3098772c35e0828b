package lagwise.cli.plots;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.analysis.Ensemble;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.MemberCollector;
import lagwise.analysis.Statistics;
import lagwise.cli.console.Console;
import lagwise.cli.console.ProgressLine;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Code;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.ModelNames;
import lagwise.models.Solution;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The plot of an ensemble, with one panel for each state or measure. Groups are overlaid, or get
 * panels of their own where that could not be read.
 */
public final class EnsemblePlot {
  enum Kind {
    FAN,
    CURVES,
    HISTOGRAM,
    SCATTER,
    HEATMAP,
    ERROR
  }

  /** The flags that choose the plot. */
  public static final class Choices {
    @Option(
        names = "--plot-as",
        paramLabel = "KIND",
        description =
            "fan, curves, histogram, scatter, heatmap, or with --precision error. Default: a fan without"
                + " measures, a scatter over one varied input, a heat map over two, and else a histogram.")
    @Nullable String kind;

    @Option(
        names = "--plot-x",
        paramLabel = "NAME",
        split = Flags.BETWEEN_NAMES,
        splitSynopsisLabel = ",",
        description = "The varied input to plot a measure against, or two for a heat map.")
    List<String> xInputs = new ArrayList<>();

    @Option(
        names = "--plot-y",
        paramLabel = "NAME",
        split = Flags.BETWEEN_NAMES,
        splitSynopsisLabel = ",",
        description = "The states or measures to plot.")
    List<String> shown = new ArrayList<>();

    @Option(
        names = "--plot-fit",
        paramLabel = "FILE",
        description = "Add the data and the fit that fit --curve wrote to a fan or to curves.")
    @Nullable String fit;

    public boolean areGiven() {
      return fit != null || kind != null || !xInputs.isEmpty() || !shown.isEmpty();
    }
  }

  private static final int MAX_PANELS = 12;
  private static final int MAX_OVERLAID_HISTOGRAMS = 4;

  private static final int POINTS_PER_EXTREMUM = 4;
  private static final int MIN_EXTREMA = 8;

  /** What is drawn: the user's ensemble, or the same at more times. */
  private final Ensemble ensemble;

  private final boolean needsSecondRun;
  private final List<String> xInputs;
  private final Kind kind;
  private final List<String> shown;

  /** Each array's elements, if there are too many for a fan chart each. Otherwise empty. */
  private final Map<String, List<String>> arrays;

  private final MeasureSample sample;
  private final MemberCurves curves;
  private final @Nullable FitOverlay fit;

  /** Decides what to draw, and refuses before the run what cannot be drawn. */
  public EnsemblePlot(Ensemble ensemble, Choices choices, Console console) {

    List<String> inputs = ensemble.inputNames();
    List<String> grouped = ensemble.groupNames();
    List<String> free = inputs.stream().filter(name -> !grouped.contains(name)).toList();
    xInputs =
        choices.xInputs.isEmpty() && !free.isEmpty()
            ? free
            : chosen("--plot-x", choices.xInputs, inputs);
    // Groups are compared more easily in histograms than in heat maps.
    boolean prefersHistogram =
        choices.xInputs.isEmpty() && xInputs.size() == 2 && !xInputs.containsAll(grouped);
    int axes = prefersHistogram ? 0 : xInputs.size();
    kind = kind(choices.kind, ensemble.measureNames().isEmpty(), axes);
    List<String> all =
        showsSeries() ? ensemble.keepSeries().seriesNames() : ensemble.measureNames();
    List<String> wanted = chosen("--plot-y", choices.shown, all);
    int maxPanels = choices.shown.isEmpty() ? MAX_PANELS : Figure.MAX_PANELS;
    boolean groupsArrays = kind == Kind.FAN && choices.fit == null && wanted.size() > maxPanels;
    arrays = groupsArrays ? ArrayCharts.byArray(wanted) : Map.of();
    shown = groupsArrays ? List.copyOf(arrays.keySet()) : wanted;
    sample = new MeasureSample(inputs.size(), ensemble.measureNames().size());
    Optional<Times> finer =
        showsSeries() ? finerTimes(ensemble, wanted, console) : Optional.empty();
    needsSecondRun = finer.isPresent();
    this.ensemble = finer.map(ensemble::times).orElse(ensemble);
    curves = new MemberCurves(this.ensemble, kind == Kind.CURVES ? shown : List.of());
    if (kind == Kind.ERROR) {
      require(ensemble.precision().isPresent(), "--plot-as error needs --precision");
      require(
          choices.shown.isEmpty(),
          "--plot-as error shows the least precise result, so it takes no --plot-y");
    }
    require(kind == Kind.ERROR || !shown.isEmpty(), "that kind of plot needs a --measure");
    int quantities = (choices.shown.isEmpty() ? shown : choices.shown).size();
    require(quantities <= MAX_PANELS, "choose at most 12 quantities to plot, with --plot-y");
    checkPanelCount(shown.size());
    require(kind != Kind.SCATTER || xInputs.size() == 1, "choose one input with --plot-x NAME");
    require(kind != Kind.HEATMAP || xInputs.size() == 2, "choose two inputs with --plot-x A,B");
    require(
        !showsSeries() || ensemble.times().count() > 1,
        "a fan chart or curves need several output times");
    boolean usesInputs = kind == Kind.SCATTER || kind == Kind.HEATMAP;
    require(
        usesInputs || choices.xInputs.isEmpty(),
        "--plot-x takes one or two inputs to plot a --measure over");
    require(choices.fit == null || showsSeries(), "--plot-fit needs a fan chart or curves");
    require(
        choices.fit == null || !ensemble.isPaired(),
        "--plot-fit shows values, but --against plots differences");
    Path fitFile = choices.fit == null ? null : console.path(choices.fit);
    fit = fitFile == null ? null : new FitOverlay(fitFile, console.tableOptions(), shown);
  }

  /** Returns more output times, if the model oscillates too fast for the ensemble's own. */
  private static Optional<Times> finerTimes(
      Ensemble ensemble, List<String> series, Console console) {
    Times times = ensemble.times();
    if (times.count() < 2 || ensemble.model().hasNoise()) {
      return Optional.empty();
    }
    List<String> probed = series.stream().limit(MAX_PANELS).toList();
    Solution typical;
    try {
      SolverSettings bounded = ensemble.settings().withMaxSteps(1_000_000);
      typical = DenseSolution.of(ensemble.model(), times, times.get(0), bounded, probed);
    } catch (BadInputException onlyMembersHaveValidValues) {
      return Optional.empty();
    }
    int extrema =
        probed.stream().map(typical::column).mapToInt(DenseSolution::countExtrema).max().orElse(0);
    int wanted = POINTS_PER_EXTREMUM * extrema;
    if (extrema < MIN_EXTREMA || wanted <= times.count()) {
      return Optional.empty();
    }
    if (wanted > 2 * Math.max(times.count(), DenseSolution.DEFAULT_POINTS)) {
      console.report(
          Code.UNDERSAMPLED_PLOT.of(
              "the model oscillates about {cycles} times, which is too often for the plot to follow; plot a shorter span",
              extrema / 2));
    }
    int points = Math.min(DenseSolution.DEFAULT_POINTS, 2 * wanted);
    return points <= times.count()
        ? Optional.empty()
        : Optional.of(DenseSolution.times(times, times.get(0), points));
  }

  public boolean showsSeries() {
    return kind == Kind.FAN || kind == Kind.CURVES;
  }

  /** Returns the collector that the run must feed for this plot, if it needs one. */
  public @Nullable MemberCollector<?> sample() {
    boolean needsNone = kind == Kind.FAN || kind == Kind.ERROR || needsSecondRun;
    return needsNone ? null : kind == Kind.CURVES ? curves : sample;
  }

  public Figure draw(GroupedSummary printed, Console console) {
    if (kind == Kind.ERROR) {
      return Figure.of(PrecisionChart.of(ensemble, printed, console));
    }
    if (!needsSecondRun) {
      return draw(printed);
    }
    console.note(
        "the plot solves the members again, at {times} times, to follow the oscillation",
        ensemble.times().count());
    Ensemble run =
        Reruns.sameMembers(ensemble, printed).keepSeries().onProgress(new ProgressLine(console));
    return draw(kind == Kind.CURVES ? run.summarizeGroups(curves) : run.summarizeGroups());
  }

  private Figure draw(GroupedSummary summary) {
    List<Chart> panels = new ArrayList<>();
    for (String name : shown) {
      for (Chart.Builder chart : panels(name, summary)) {
        panels.add((fit == null ? chart : fit.addTo(chart, name)).build());
      }
    }
    checkPanelCount(panels.size());
    return Figure.grid(panels.size() <= 4 ? 2 : 3, panels);
  }

  private static void checkPanelCount(int panels) {
    require(
        panels <= Figure.MAX_PANELS,
        "a plot has room for 100 panels, not " + panels + "; plot fewer quantities or groups");
  }

  private List<Chart.Builder> panels(String name, GroupedSummary summary) {
    String label = ensemble.isPaired() ? "difference in " + name : name;
    long members =
        summary.groups().stream().mapToLong(group -> group.summary().report().members()).sum();
    List<Layer> layers =
        Layer.of(summary, kind == Kind.SCATTER || kind == Kind.HEATMAP ? xInputs : List.of());
    if (kind == Kind.CURVES) {
      return List.of(curves.chart(name, label, layers, members));
    }
    List<String> elements = arrays.getOrDefault(name, List.of(name));
    if (!elements.contains(name)) {
      return ArrayCharts.medians(label, elements, ensemble.times().toArray(), summary);
    }
    if (kind == Kind.FAN) {
      List<List<Statistics>> series =
          summary.groups().stream().map(group -> group.summary().series(name)).toList();
      return List.of(
          EnsembleCharts.fan(
              label, ensemble.times().toArray(), ensemble.quantileLevels(), layers, series));
    }
    int measure = ensemble.measureNames().indexOf(name);
    List<double[]> values = layers.stream().map(layer -> sample.measure(measure, layer)).toList();
    int kept = values.stream().mapToInt(one -> one.length).sum();
    if (kind == Kind.SCATTER) {
      return List.of(scatter(label, layers, values, members));
    }
    String subsampleNote = subsampleNote(kept, members);
    double[] edges = EnsembleCharts.edges(values);
    double[] sharedScale = layers.size() > 1 ? edges : new double[0];
    if (kind == Kind.HISTOGRAM && layers.size() <= MAX_OVERLAID_HISTOGRAMS) {
      return List.of(EnsembleCharts.histogram(label, edges, layers, values).title(subsampleNote));
    }
    List<Chart.Builder> panels = new ArrayList<>();
    for (int i = 0; i < layers.size(); i++) {
      Layer layer = layers.get(i);
      double[] own = values.get(i);
      Chart.Builder chart =
          kind == Kind.HISTOGRAM
              ? EnsembleCharts.histogram(
                  label, edges, List.of(new Layer("", layer.groups())), List.of(own))
              : EnsembleCharts.heatMap(
                  input(0, layer), input(1, layer), label, own, kept < members, sharedScale);
      String gap = layer.label().isEmpty() || subsampleNote.isEmpty() ? "" : "; ";
      panels.add(chart.title(layer.label() + gap + subsampleNote));
    }
    return panels;
  }

  private Chart.Builder scatter(
      String label, List<Layer> layers, List<double[]> values, long members) {
    Chart.Builder chart = Chart.builder(xInputs.get(0), label);
    chart.xLevels(
        layers.stream().flatMapToDouble(one -> Arrays.stream(input(0, one).values())).toArray());
    int maxPoints = Math.max(1, EnsembleCharts.MAX_POINTS / layers.size());
    int drawn = 0;
    for (int i = 0; i < layers.size(); i++) {
      EnsembleCharts.scatter(
          chart, layers.get(i).label(), input(0, layers.get(i)), values.get(i), maxPoints);
      drawn += Math.min(maxPoints, values.get(i).length);
    }
    return chart.title(subsampleNote(drawn, members));
  }

  private static String subsampleNote(int drawn, long members) {
    return drawn < members ? drawn + " of " + members + " members" : "";
  }

  private EnsembleCharts.Input input(int index, Layer layer) {
    String name = xInputs.get(index);
    return new EnsembleCharts.Input(name, sample.input(ensemble.inputNames().indexOf(name), layer));
  }

  private static Kind kind(@Nullable String typed, boolean lacksMeasures, int inputs) {
    if (typed == null) {
      Kind ofMeasures = inputs == 1 ? Kind.SCATTER : inputs == 2 ? Kind.HEATMAP : Kind.HISTOGRAM;
      return lacksMeasures ? Kind.FAN : ofMeasures;
    }
    String advice =
        "--plot-as " + typed + ": use fan, curves, histogram, scatter, heatmap or error";
    return Flags.choice(Kind.values(), typed, advice);
  }

  private static List<String> chosen(String flag, List<String> typed, List<String> known) {
    List<String> chosen = new ArrayList<>();
    for (String name : typed) {
      List<String> found = ModelNames.matching(name, known);
      require(!found.isEmpty(), flag + " " + name + ": choose from " + known);
      chosen.addAll(found);
    }
    return typed.isEmpty() ? known : chosen;
  }
}
