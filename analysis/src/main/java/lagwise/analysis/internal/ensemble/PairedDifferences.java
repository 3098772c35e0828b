package lagwise.analysis.internal.ensemble;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import lagwise.analysis.Statistics;
import lagwise.analysis.Summary;
import lagwise.analysis.internal.members.BatchMember;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.spi.ColumnError;
import lagwise.analysis.spi.MemberResult;
import lagwise.solver.SolverSettings;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;
import org.jspecify.annotations.Nullable;

/**
 * Subtracts its twin's results from each member's, in place, before other reducers see them.
 * Members arrive in {@code PairedCursor}'s order, so the twin is the latest member of a reference
 * group.
 */
public final class PairedDifferences {
  /** A difference of fewer tolerances than this may be the solver's error alone. */
  private static final double MIN_TOLERANCES = 10;

  private final MemberRunner runner;
  private final Population population;
  private final double[] times;
  private final int seriesCells;
  private final int measures;

  /** The last twin of the batches merged so far, for a batch that begins without its own. */
  private @Nullable MemberResult earlierTwin;

  /** The largest magnitude that those twins had of each series, and then of each measure. */
  private final double[] magnitudes;

  public PairedDifferences(MemberRunner runner, Population population) {
    this.runner = runner;
    this.population = population;
    times = runner.times().toArray();
    seriesCells = times.length * runner.series().size();
    measures = runner.measures().size();
    magnitudes = new double[runner.series().size() + measures];
  }

  /** Returns a reducer that passes the differences on to another. */
  public Reducer<?> before(Reducer<?> next) {
    return Stages.reducer(() -> before(Stages.of(next)));
  }

  private Stages before(Stages next) {
    return new Stages(batch -> reduce(batch, next), batch -> merge(batch, next));
  }

  private void reduce(Batch batch, Stages next) {
    // A batch that starts without a twin needs an earlier batch's, and must wait for merge.
    if (isTwin(batch, 0)) {
      subtractWithin(batch, 0);
      next.reduce().accept(batch);
    }
  }

  private void merge(Batch batch, Stages next) {
    int member = 0;
    for (; member < batch.size() && !isTwin(batch, member); member++) {
      MemberResult twin = Objects.requireNonNull(earlierTwin);
      subtract(batch.series(), member, twin.series(), 0, seriesCells);
      subtract(batch.measures(), member, twin.measures(), 0, measures);
      BatchMember.of(batch, member).setTwin(twin.reached(), twin.failed());
    }
    if (member > 0) {
      subtractWithin(batch, member);
      next.reduce().accept(batch);
    }
    for (int last = batch.size() - 1; last >= member; last--) {
      if (isTwin(batch, last)) {
        remember(MemberResult.of(batch, last, times));
        break;
      }
    }
    next.merge().accept(batch);
  }

  /** Names the variables whose differences in a group are not 0, but may be the solver's error. */
  List<String> withinSolverError(Summary summary) {
    return Stream.concat(
            summary.series().keySet().stream()
                .filter(name -> isWithinError(name, false, largest(summary.series(name)))),
            summary.measures().keySet().stream()
                .filter(name -> isWithinError(name, true, largest(List.of(summary.measure(name))))))
        .toList();
  }

  /** Returns whether a variable's largest difference is not 0, but may be the solver's error. */
  boolean isWithinError(String name, boolean isMeasure, double largest) {
    int index =
        isMeasure
            ? runner.series().size() + runner.measureNames().indexOf(name)
            : runner.seriesNames().indexOf(name);
    SolverSettings settings = runner.settings();
    return settings.step().isEmpty()
        && largest > 0
        && largest < MIN_TOLERANCES * (settings.atol(name) + settings.rtol() * magnitudes[index]);
  }

  private static double largest(List<Statistics> all) {
    double largest = 0;
    for (Statistics one : all) {
      largest = Math.max(largest, one.members() > 0 ? Math.max(-one.min(), one.max()) : 0);
    }
    return largest;
  }

  private void subtractWithin(Batch batch, int firstTwin) {
    int twin = firstTwin;
    for (int member = firstTwin; member < batch.size(); member++) {
      if (isTwin(batch, member)) {
        twin = member;
      } else {
        subtract(batch.series(), member, batch.series(), twin, seriesCells);
        subtract(batch.measures(), member, batch.measures(), twin, measures);
        BatchMember.of(batch, member).setTwin(batch.reached(twin), batch.status(twin).isFailure());
      }
    }
  }

  private boolean isTwin(Batch batch, int member) {
    return population.isReference(BatchMember.of(batch, member).group);
  }

  private static void subtract(double[] from, int member, double[] twins, int twin, int width) {
    for (int i = 0; i < width; i++) {
      from[member * width + i] -= twins[twin * width + i];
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
