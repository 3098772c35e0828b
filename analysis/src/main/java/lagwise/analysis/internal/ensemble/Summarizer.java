package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.Summary;
import lagwise.analysis.internal.members.BatchMember;
import lagwise.analysis.internal.members.Grouping;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.statistics.CellStatistics;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;
import lagwise.solver.spi.run.Batch;
import org.jspecify.annotations.Nullable;

/** Reduces members to the statistics of their groups. A group is finished once it is complete. */
public final class Summarizer implements AutoCloseable {
  /** The limit on the extra threads of all unfinished groups together. */
  private static final int MAX_EXTRA_THREADS = 256;

  private final MemberRunner runner;
  private final Population population;
  private final Grouping grouping;
  private final List<Double> quantiles;
  private final long cellCount;
  private final @Nullable GroupAccumulator[] accumulators;

  /** Refuses a job whose statistics could not fit in memory. */
  public Summarizer(MemberRunner runner, Population population, List<Double> quantiles) {
    this.runner = runner;
    this.population = population;
    this.quantiles = quantiles;
    grouping = population.grouping();
    cellCount = runner.cells();
    accumulators = new GroupAccumulator[grouping.count()];
    if (accumulators.length > 1) {
      requireMemory();
    }
    // Allocates the largest group now, so that a lack of memory shows before anything is solved.
    accumulator(
        IntStream.range(0, accumulators.length)
            .boxed()
            .max(Comparator.comparingLong(grouping::size))
            .orElseThrow());
  }

  /** Takes the next batch, in the order of the members. */
  public void add(Batch batch) {
    for (int member = 0; member < batch.size(); member++) {
      int group = BatchMember.of(batch, member).group;
      if (!population.isReference(group)) {
        GroupAccumulator accumulator = accumulator(group);
        accumulator.add(batch, member);
        if (accumulator.members() == grouping.size(group)) {
          accumulator.finish();
        }
      }
    }
  }

  /** Returns the summary of each group that had members, once the run is over. */
  public GroupedSummary summary(EnsembleReport report, @Nullable PairedDifferences differences) {
    List<GroupedSummary.Group> groups = new ArrayList<>();
    for (int group = 0; group < accumulators.length; group++) {
      GroupAccumulator accumulator = accumulators[group];
      if (accumulator != null && accumulator.members() > 0) {
        Summary summary =
            accumulator.summary(grouping.names().isEmpty() ? report : accumulator.restrict(report));
        groups.add(
            new GroupedSummary.Group(
                group, grouping.values(group), summary, accumulator.twinsFailed()));
      }
    }
    List<Diagnostic> diagnostics =
        grouping.names().isEmpty()
            ? groups.get(0).summary().diagnostics()
            : GroupWarnings.of(report, population, groups, differences);
    return new GroupedSummary(
        grouping.names(), List.copyOf(groups), report, Diagnostic.texts(diagnostics));
  }

  @Override
  public void close() {
    Arrays.stream(accumulators).filter(Objects::nonNull).forEach(GroupAccumulator::close);
  }

  private GroupAccumulator accumulator(int group) {
    GroupAccumulator accumulator = accumulators[group];
    if (accumulator == null) {
      int threads =
          Math.min(
              runner.settings().threads(),
              1 + MAX_EXTRA_THREADS / population.maxUnfinishedGroups());
      long members = Math.min(grouping.size(group), population.size());
      accumulator =
          new GroupAccumulator(runner, quantiles, new CellStatistics(cellCount, members, threads));
      accumulators[group] = accumulator;
    }
    return accumulator;
  }

  private void requireMemory() {
    double groups = (double) Math.min(accumulators.length, population.size());
    double unfinished =
        CellStatistics.bytes(cellCount, (long) ((double) population.size() / groups));
    double finished = (double) cellCount * (130 + 80.0 * quantiles.size());
    double bytes = population.maxUnfinishedGroups() * unfinished + groups * finished;
    if (bytes > (double) Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "summarising %d values of each member in %.0f groups needs about %.0f MB; ask for fewer groups, columns or output times, or give Java more memory (-Xmx)",
              cellCount,
              groups,
              bytes / 1e6));
    }
  }
}
