package lagwise.analysis.internal.ensemble;

import static java.util.Collections.unmodifiableMap;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Statistics;
import lagwise.analysis.Summary;
import lagwise.analysis.internal.members.BatchMember;
import lagwise.analysis.internal.statistics.CellStatistics;
import lagwise.analysis.internal.statistics.Replicates;
import lagwise.solver.Status;
import lagwise.solver.spi.run.Batch;
import org.jspecify.annotations.Nullable;

/** The statistics of one group. Its cells are the series, time by time, and then the measures. */
final class GroupAccumulator implements AutoCloseable {
  private final MemberRunner runner;
  private final List<Double> quantiles;
  private final int seriesCells;
  private final Map<Status, long[]> statusesOtherThanOk = new EnumMap<>(Status.class);

  /** Null once the group is finished, which frees most of the memory. */
  private @Nullable CellStatistics cells;

  /** How many members reached exactly each number of output times. */
  private final long[] countByReached;

  private List<Statistics> results = List.of();
  private double rankError;
  private long members;
  private long failed;

  /** How many members did not fail, but have a twin that did. */
  long twinsFailed;

  GroupAccumulator(MemberRunner runner, List<Double> quantiles, CellStatistics cells) {
    this.runner = runner;
    this.quantiles = quantiles;
    this.cells = cells;
    seriesCells = runner.times().count() * runner.series().size();
    countByReached = new long[runner.times().count() + 1];
  }

  /** Adds a member's values, and notes how it ended. */
  void add(Batch batch, int member) {
    Objects.requireNonNull(cells).add(member, batch.series(), seriesCells, batch.measures());
    members++;
    countByReached[BatchMember.reached(batch, member)]++;
    Status status = batch.status(member);
    if (status != Status.OK) {
      statusesOtherThanOk.computeIfAbsent(status, first -> new long[1])[0]++;
    }
    if (status.isFailure()) {
      failed++;
    } else if (BatchMember.of(batch, member).twinFailed) {
      twinsFailed++;
    }
  }

  long members() {
    return members;
  }

  /** Returns each cell's sampling errors at the end of a round. */
  List<Replicates> endRound() {
    return Objects.requireNonNull(cells).endRound();
  }

  /** Returns how many members failed, or have a twin that did. */
  long lost() {
    return failed + twinsFailed;
  }

  void finish() {
    if (cells != null) {
      results = cells.finish(expectedCounts(), quantiles);
      rankError = cells.isExact() ? 0 : CellStatistics.RANK_ERROR;
      close();
    }
  }

  /** Returns a run's report, with the statuses of this group's members only. */
  EnsembleReport restrict(EnsembleReport run) {
    return new EnsembleReport(
        FailureLog.statuses(statusesOtherThanOk, count -> count[0], members),
        List.of(),
        run.seconds(),
        run.threads(),
        run.vectorBits(),
        run.whyPlain(),
        run.stiffMembers(),
        run.rounds());
  }

  Summary summary(EnsembleReport report) {
    finish();
    int width = runner.series().size();
    Map<String, List<Statistics>> series = new LinkedHashMap<>();
    for (String name : runner.series().keySet()) {
      int column = series.size();
      IntStream times = IntStream.range(0, runner.times().count());
      series.put(name, times.mapToObj(time -> results.get(time * width + column)).toList());
    }
    Map<String, Statistics> measures = new LinkedHashMap<>();
    for (String name : runner.measures().keySet()) {
      measures.put(name, results.get(runner.times().count() * width + measures.size()));
    }
    return new Summary(unmodifiableMap(series), unmodifiableMap(measures), rankError, report);
  }

  @Override
  public void close() {
    if (cells != null) {
      cells.close();
      cells = null;
    }
  }

  /** Returns for each cell how many members got far enough to give it a value. */
  private long[] expectedCounts() {
    int width = runner.series().size();
    long[] reached = new long[seriesCells + runner.measures().size()];
    long left = members;
    for (int time = 0; time < runner.times().count(); time++) {
      left -= countByReached[time];
      Arrays.fill(reached, time * width, (time + 1) * width, left);
    }
    Arrays.fill(reached, seriesCells, reached.length, members - failed - twinsFailed);
    return reached;
  }
}
