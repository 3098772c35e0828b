package lagwise.validation.internal.baseline;

import static lagwise.solver.BadInputException.require;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import lagwise.analysis.Ensemble;
import lagwise.diagnostics.text.UserText;
import lagwise.io.TableReader;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;

/** The content of a baseline: the request, and the results of each member. */
public record Recording(Request request, List<Member> members, Optional<LocalDateTime> origin) {
  static final long MAX_NUMBERS = 10_000_000;

  /** One member. Its values are laid out as [time][column]. Missing values are NaN. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Member(
      long number, double[] inputs, double[] values, double[] measures, String status) {}

  /**
   * What was solved, and which inputs and columns each member has.
   *
   * @param measures the expressions by their names, in order
   */
  public record Request(
      String model,
      Map<String, Double> set,
      SolverSettings settings,
      Times times,
      List<String> inputs,
      List<String> columns,
      Map<String, String> measures) {}

  /** Runs an ensemble with these measures, and records them and any series that it keeps. */
  public static Recording of(Ensemble ensemble, Map<String, String> measures) {
    require(ensemble.groupNames().isEmpty(), "a baseline records members, and takes no groups");
    Map<String, String> expressions = new LinkedHashMap<>();
    measures.forEach((name, text) -> expressions.put(name, UserText.withoutControls(text).strip()));
    Ensemble run = withMeasures(ensemble, expressions);
    Definition definition = Definition.of(run.model());
    Map<String, Double> set = new LinkedHashMap<>();
    definition.given().forEach((input, value) -> set.put(definition.inputName(input), value));
    Model model = run.model();
    SolverSettings settings =
        model.hasNoise() ? run.settings().withMethod(Method.HEUN) : run.settings().withSeed(0);
    List<String> series = run.seriesNames();
    var request =
        new Request(
            model.name(), set, settings, run.times(), run.inputNames(), series, expressions);
    expressions.keySet().forEach(name -> checkName(name, request));
    int columns = series.size();
    require(
        columns + expressions.size() + request.inputs.size() + 3 <= TableReader.MAX_COLUMNS,
        "a baseline is a table of at most 20,000 columns, but this one has {} states, outputs and measures",
        columns + expressions.size());
    int cells = request.times.count() * columns;
    int firstMeasure = ensemble.measureNames().size();
    List<Member> members = new ArrayList<>();
    run.forEach(
        member -> {
          require(
              (members.size() + 1L) * (cells + expressions.size()) <= MAX_NUMBERS,
              "a baseline holds at most 10,000,000 numbers; use fewer members or output times");
          double[] inputs = new double[request.inputs.size()];
          Arrays.setAll(inputs, member::input);
          double[] values = new double[cells];
          Arrays.setAll(values, cell -> finiteOrNaN(member.value(cell / columns, cell % columns)));
          double[] results = new double[expressions.size()];
          Arrays.setAll(results, i -> finiteOrNaN(member.measure(firstMeasure + i)));
          members.add(
              new Member(member.number(), inputs, values, results, member.status().label()));
        });
    return new Recording(request, members, Optional.empty());
  }

  /** Without series, one output time is left, which gives each member its row in the file. */
  private static Ensemble withMeasures(Ensemble ensemble, Map<String, String> measures) {
    Ensemble run = measures.isEmpty() ? ensemble.keepSeries() : ensemble;
    for (Map.Entry<String, String> measure : measures.entrySet()) {
      run = run.measure(measure.getKey(), measure.getValue());
    }
    Times span = run.times();
    return run.seriesNames().isEmpty()
        ? run.times(Times.at(span.from(), span.until(), span.until()))
        : run;
  }

  private static void checkName(String measure, Request request) {
    String quoted = UserText.quote(measure);
    List<List<String>> taken =
        List.of(List.of("member", "t", "status"), request.inputs, request.columns);
    boolean isFree = taken.stream().noneMatch(names -> names.contains(measure));
    require(isFree, "the measure {} has a column's name; rename it", quoted);
    boolean isPlain = measure.equals(UserText.withoutControls(measure).strip());
    boolean hasSeparator = (measure + " ").contains(BaselineFormat.MEASURE_SEPARATOR);
    require(isPlain && !hasSeparator, "give the measure {} a plainer name", quoted);
  }

  public long failed() {
    Set<String> good = Set.of(Status.OK.label(), Status.STOPPED.label());
    return members.stream().filter(member -> !good.contains(member.status)).count();
  }

  static double finiteOrNaN(double value) {
    return Double.isFinite(value) ? value : Double.NaN;
  }
}
