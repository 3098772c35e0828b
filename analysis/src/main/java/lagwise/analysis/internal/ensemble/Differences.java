package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.analysis.Statistics;
import lagwise.analysis.Summary;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.members.Roster;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.SolverSettings;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;
import org.jspecify.annotations.Nullable;

/**
 * Turns each member's results into their differences from its twin's, in place, before other
 * reducers see them. A twin is the latest member of a reference group.
 */
public final class Differences implements Reducer<AllReducers.Bound<?>[]> {
  /** Results that are no more tolerances apart may differ by the solver's error alone. */
  private static final double NOISE = 10;

  private final MemberRunner runner;
  private final Population population;
  private final AllReducers next;
  private final int seriesCells;
  private final int measures;

  /** The last twin of the batches merged so far, for a batch that begins without its own. */
  private Sample.@Nullable Solved earlierTwin;

  /** The largest magnitude that those twins had of each series, and then of each measure. */
  private final double[] sizes;

  public Differences(MemberRunner runner, Population population, List<Reducer<?>> next) {
    this.runner = runner;
    this.population = population;
    this.next = new AllReducers(next);
    seriesCells = runner.times().count() * runner.series().size();
    measures = runner.measures().size();
    sizes = new double[runner.series().size() + measures];
  }

  /** Returns the signs that members were paired with the wrong twins. */
  List<Diagnostic> twinWarnings() {
    return population.twinWarnings();
  }

  @Override
  public AllReducers.Bound<?>[] newPart() {
    return next.newPart();
  }

  @Override
  public void reduce(Batch batch, AllReducers.Bound<?>[] parts) {
    Roster roster = population.roster(batch);
    if (population.isReference(roster.group(0))) {
      subtractWithin(batch, roster, 0);
      next.reduce(batch, parts);
    }
  }

  @Override
  public void merge(Batch batch, AllReducers.Bound<?>[] parts) {
    Roster roster = population.roster(batch);
    int member = 0;
    for (; member < batch.size() && !population.isReference(roster.group(member)); member++) {
      subtractEarlier(batch, roster, member);
    }
    if (member > 0) {
      subtractWithin(batch, roster, member);
      next.reduce(batch, parts);
    }
    for (int last = batch.size() - 1; last >= member; last--) {
      if (population.isReference(roster.group(last))) {
        remember(new Sample.Solved(runner, batch, last));
        break;
      }
    }
    next.merge(batch, parts);
  }

  /** Names the quantities whose differences in a group are too small to trust, though not 0. */
  List<String> lostInError(Summary summary) {
    List<String> lost = new ArrayList<>();
    int quantity = 0;
    for (Map.Entry<String, List<Statistics>> series : summary.series().entrySet()) {
      if (isLost(series.getKey(), series.getValue(), sizes[quantity++])) {
        lost.add(series.getKey());
      }
    }
    for (Map.Entry<String, Statistics> measure : summary.measures().entrySet()) {
      if (isLost(measure.getKey(), List.of(measure.getValue()), sizes[quantity++])) {
        lost.add(measure.getKey());
      }
    }
    return lost;
  }

  private boolean isLost(String name, List<Statistics> all, double size) {
    double largest =
        all.stream()
            .filter(one -> one.members() > 0)
            .mapToDouble(one -> Math.max(-one.min(), one.max()))
            .max()
            .orElse(0);
    SolverSettings settings = runner.settings();
    return settings.step().isEmpty()
        && largest > 0
        && largest < NOISE * (settings.atol(name) + settings.rtol() * size);
  }

  private void subtractWithin(Batch batch, Roster roster, int firstTwin) {
    int twin = firstTwin;
    for (int member = firstTwin; member < batch.size(); member++) {
      if (population.isReference(roster.group(member))) {
        twin = member;
      } else {
        subtract(
            batch.series(), member * seriesCells, batch.series(), twin * seriesCells, seriesCells);
        subtract(batch.measures(), member * measures, batch.measures(), twin * measures, measures);
        roster.setTwin(member, batch.reached(twin), batch.status(twin).isFailure());
      }
    }
  }

  private void subtractEarlier(Batch batch, Roster roster, int member) {
    Sample.Solved twin = Objects.requireNonNull(earlierTwin);
    int start = member * seriesCells;
    subtract(batch.series(), start, twin.series, 0, twin.series.length);
    Arrays.fill(batch.series(), start + twin.series.length, start + seriesCells, Double.NaN);
    subtract(batch.measures(), member * measures, twin.measures, 0, measures);
    roster.setTwin(member, twin.reached, twin.outcome.status().isFailure());
  }

  private static void subtract(double[] from, int start, double[] twin, int twinStart, int length) {
    for (int i = 0; i < length; i++) {
      from[start + i] -= twin[twinStart + i];
    }
  }

  private void remember(Sample.Solved twin) {
    earlierTwin = twin;
    int width = runner.series().size();
    for (int row = 0; row < twin.reached && !twin.outcome.status().isFailure(); row++) {
      for (int column = 0; column < width; column++) {
        noteSize(column, twin.value(row, column));
      }
    }
    for (int measure = 0; measure < measures; measure++) {
      noteSize(width + measure, twin.measure(measure));
    }
  }

  private void noteSize(int quantity, double value) {
    if (Math.abs(value) > sizes[quantity] && Double.isFinite(value)) {
      sizes[quantity] = Math.abs(value);
    }
  }
}
