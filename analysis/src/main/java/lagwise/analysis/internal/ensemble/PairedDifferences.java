package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.analysis.Statistics;
import lagwise.analysis.Summary;
import lagwise.analysis.internal.members.BatchMembers;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.spi.ColumnError;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.SolverSettings;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;
import org.jspecify.annotations.Nullable;

/**
 * Subtracts its twin's results from each member's, in place, before other reducers see them.
 * Members arrive in {@code PairedCursor}'s order, so the twin is the latest member of a reference
 * group.
 */
public final class PairedDifferences implements Reducer<CompositeReducer.Bound<?>[]> {
  /** A difference of fewer tolerances than this may be the solver's error alone. */
  private static final double MIN_TOLERANCES = 10;

  private final MemberRunner runner;
  private final Population population;
  private final CompositeReducer next;
  private final double[] times;
  private final int seriesCells;
  private final int measures;

  /** The last twin of the batches merged so far, for a batch that begins without its own. */
  private @Nullable MemberResult earlierTwin;

  /** The largest magnitude that those twins had of each series, and then of each measure. */
  private final double[] magnitudes;

  public PairedDifferences(MemberRunner runner, Population population, List<Reducer<?>> next) {
    this.runner = runner;
    this.population = population;
    this.next = new CompositeReducer(next);
    times = runner.times().toArray();
    seriesCells = times.length * runner.series().size();
    measures = runner.measures().size();
    magnitudes = new double[runner.series().size() + measures];
  }

  /** Returns warnings that members seem to be paired with the wrong twins. */
  List<Diagnostic> twinWarnings() {
    return population.twinWarnings();
  }

  @Override
  public CompositeReducer.Bound<?>[] newPart() {
    return next.newPart();
  }

  @Override
  public void reduce(Batch batch, CompositeReducer.Bound<?>[] parts) {
    BatchMembers members = BatchMembers.of(batch);
    // A batch that starts without a twin needs an earlier batch's, and must wait for merge.
    if (population.isReference(members.group(0))) {
      subtractWithin(batch, members, 0);
      next.reduce(batch, parts);
    }
  }

  @Override
  public void merge(Batch batch, CompositeReducer.Bound<?>[] parts) {
    BatchMembers members = BatchMembers.of(batch);
    int member = 0;
    for (; member < batch.size() && !population.isReference(members.group(member)); member++) {
      subtractEarlier(batch, members, member);
    }
    if (member > 0) {
      subtractWithin(batch, members, member);
      next.reduce(batch, parts);
    }
    for (int last = batch.size() - 1; last >= member; last--) {
      if (population.isReference(members.group(last))) {
        remember(MemberResult.of(batch, last, times));
        break;
      }
    }
    next.merge(batch, parts);
  }

  /** Names the variables whose differences in a group are not 0, but may be the solver's error. */
  List<String> withinSolverError(Summary summary) {
    List<String> names = new ArrayList<>();
    int quantity = 0;
    for (Map.Entry<String, List<Statistics>> series : summary.series().entrySet()) {
      if (isWithinError(series.getKey(), series.getValue(), magnitudes[quantity++])) {
        names.add(series.getKey());
      }
    }
    for (Map.Entry<String, Statistics> measure : summary.measures().entrySet()) {
      if (isWithinError(measure.getKey(), List.of(measure.getValue()), magnitudes[quantity++])) {
        names.add(measure.getKey());
      }
    }
    return names;
  }

  private boolean isWithinError(String name, List<Statistics> all, double magnitude) {
    double largest =
        all.stream()
            .filter(one -> one.members() > 0)
            .mapToDouble(one -> Math.max(-one.min(), one.max()))
            .max()
            .orElse(0);
    SolverSettings settings = runner.settings();
    return settings.step().isEmpty()
        && largest > 0
        && largest < MIN_TOLERANCES * (settings.atol(name) + settings.rtol() * magnitude);
  }

  private void subtractWithin(Batch batch, BatchMembers members, int firstTwin) {
    int twin = firstTwin;
    for (int member = firstTwin; member < batch.size(); member++) {
      if (population.isReference(members.group(member))) {
        twin = member;
      } else {
        subtract(
            batch.series(), member * seriesCells, batch.series(), twin * seriesCells, seriesCells);
        subtract(batch.measures(), member * measures, batch.measures(), twin * measures, measures);
        members.setTwin(member, batch.reached(twin), batch.status(twin).isFailure());
      }
    }
  }

  private void subtractEarlier(Batch batch, BatchMembers members, int member) {
    MemberResult twin = Objects.requireNonNull(earlierTwin);
    subtract(batch.series(), member * seriesCells, twin.series(), 0, seriesCells);
    subtract(batch.measures(), member * measures, twin.measures(), 0, measures);
    members.setTwin(member, twin.reached(), twin.failed());
  }

  private static void subtract(double[] from, int start, double[] twin, int twinStart, int length) {
    for (int i = 0; i < length; i++) {
      from[start + i] -= twin[twinStart + i];
    }
  }

  private void remember(MemberResult twin) {
    earlierTwin = twin;
    int width = runner.series().size();
    for (int i = 0; i < magnitudes.length && !twin.failed(); i++) {
      double magnitude =
          i < width ? twin.magnitude(i) : ColumnError.magnitude(twin.measures()[i - width]);
      magnitudes[i] = Math.max(magnitudes[i], magnitude);
    }
  }
}
