package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Diagnostic;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.spi.Definition;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.spi.run.Engine;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.Reducer;
import lagwise.solver.spi.run.RunReport;

/**
 * Solves members of a model and reports their failures. Every kind of study runs through it.
 *
 * @param inputs what each member supplies, in order
 * @param series what is kept at the output times, in column order
 * @param measures what is kept once per member, in column order
 */
public record MemberRunner(
    Definition definition,
    List<String> inputs,
    Map<String, Expr> series,
    Map<String, Expr> measures,
    SolverSettings settings,
    Times times,
    boolean logsEvents) {
  /** Values within this many tolerances of each other may differ by the solver's error alone. */
  public static final double NOISE_TOLERANCES = 30;

  /** Runs the members. A batch's {@code first()} counts from the first of them. */
  public EnsembleReport run(Members members, Reducer<?>... reducers) {
    return run(() -> members, reducers);
  }

  /** Runs the rounds. A batch's {@code first()} counts from the first member of its round. */
  public EnsembleReport run(Rounds rounds, Reducer<?>... reducers) {
    long start = System.nanoTime();
    FailureLog failures =
        new FailureLog(this, (batch, member) -> rounds.current().numbering().of(batch, member));
    List<Reducer<?>> all = new ArrayList<>(List.of(reducers));
    UnscheduledMembers unscheduled = new UnscheduledMembers(this);
    all.add(
        Reducer.inOrder(
            batch -> {
              failures.add(batch);
              unscheduled.add(batch);
            }));
    List<Diagnostic> warnings = new ArrayList<>();
    if (measures.values().stream().anyMatch(ReproductionMeasures::usesR0)) {
      ReproductionMeasures r0 = new ReproductionMeasures(this);
      all.add(0, Stages.reducer(() -> new Stages(r0::evaluate, batch -> {})));
      warnings.addAll(r0.diagnostics());
    }
    RunReport report;
    long stiffMembers = 0;
    do {
      report = engine().run(job(inputs), rounds.current().source().get(), Stages.all(all));
      stiffMembers += report.stiffMembers();
    } while (rounds.advance());
    warnings.addAll(0, failures.diagnostics());
    unscheduled.diagnostic().ifPresent(warnings::add);
    return new EnsembleReport(
        failures.statuses(),
        Diagnostic.texts(warnings),
        (double) (System.nanoTime() - start) / 1e9,
        report.threads(),
        report.vectorBits(),
        report.whyPlain(),
        stiffMembers);
  }

  /** Returns a function that says why values of these inputs are impossible, if they are. */
  public Function<double[], Optional<String>> faults(List<String> names) {
    definition.checkStepCount(times, settings);
    Engine engine = engine();
    Job job = job(names);
    return values -> engine.findInvalidInput(job, values);
  }

  /** Runs the members, and hands over a copy of each one's results in order. */
  public EnsembleReport forEach(Members members, Consumer<MemberResult> action) {
    return run(members, MemberResult.reducer(times, action));
  }

  /** Runs the members, and keeps their results. */
  public List<MemberResult> solve(Members members) {
    List<MemberResult> results = new ArrayList<>();
    forEach(members, results::add);
    return results;
  }

  /** Solves one member by itself, on one thread. */
  public MemberResult solveOne(double[] values) {
    return with(settings.withThreads(1).withVectors(Vectors.OFF)).solve(Members.of(values)).get(0);
  }

  public List<String> seriesNames() {
    return List.copyOf(series.keySet());
  }

  public List<String> measureNames() {
    return List.copyOf(measures.keySet());
  }

  public MemberRunner with(SolverSettings otherSettings) {
    return with(otherSettings, times);
  }

  /** Returns how many results a member has: each series at each time, and the measures. */
  public long cells() {
    return (long) times.count() * series.size() + measures.size();
  }

  /** Returns whether one of the series is a state, as opposed to an output. */
  public boolean isState(String column) {
    return !definition.outputs().containsKey(column);
  }

  public MemberRunner observing(Map<String, Expr> otherSeries, Map<String, Expr> otherMeasures) {
    return new MemberRunner(definition, inputs, otherSeries, otherMeasures, settings, times, false);
  }

  public MemberRunner withInputs(List<String> names) {
    return new MemberRunner(definition, names, series, measures, settings, times, logsEvents);
  }

  public MemberRunner with(SolverSettings otherSettings, Times otherTimes) {
    return new MemberRunner(definition, inputs, series, measures, otherSettings, otherTimes, false);
  }

  /** Returns the cost of a step at a tolerance, in units of a small model's step. */
  public double stepCost(double rtol) {
    return engine().stepCost(with(settings.withRtol(rtol)).job(List.of()));
  }

  private Engine engine() {
    return definition.engine(
        List.copyOf(series.values()),
        measures.values().stream().map(ReproductionMeasures::forKernel).toList());
  }

  private Job job(List<String> names) {
    List<Integer> varied = names.stream().map(definition::inputIndex).toList();
    Map<Integer, Double> given = new TreeMap<>(definition.given());
    varied.forEach(given::remove);
    Job job = Job.of(settings, times, given, varied);
    return logsEvents ? job.loggingEvents() : job;
  }
}
