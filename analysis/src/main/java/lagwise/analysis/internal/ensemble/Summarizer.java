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
import lagwise.analysis.internal.members.Grouping;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.members.Roster;
import lagwise.analysis.internal.statistics.CellStatistics;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;
import lagwise.solver.spi.run.Batch;
import org.jspecify.annotations.Nullable;

/** Reduces members to the statistics of their groups. A group is finished once it is complete. */
public final class Summarizer implements AutoCloseable {
  /** The helper threads that all unfinished groups may have together. */
  private static final int MAX_HELPERS = 256;

  private final MemberRunner runner;
  private final Population population;
  private final Grouping grouping;
  private final List<Double> quantiles;
  private final long cellCount;
  private final @Nullable Tally[] tallies;

  /** Refuses a job whose statistics could not fit in memory. */
  public Summarizer(MemberRunner runner, Population population, List<Double> quantiles) {
    this.runner = runner;
    this.population = population;
    this.quantiles = quantiles;
    grouping = population.grouping();
    cellCount = (long) runner.times().count() * runner.series().size() + runner.measures().size();
    tallies = new Tally[grouping.count()];
    if (tallies.length > 1) {
      requireMemory();
    }
    // One group alone may be too much, which is best said before anything is solved.
    tally(
        IntStream.range(0, tallies.length)
            .boxed()
            .max(Comparator.comparingLong(grouping::size))
            .orElseThrow());
  }

  /** Takes the next batch, in the order of the members. */
  public void add(Batch batch) {
    Roster roster = population.roster(batch);
    for (int member = 0; member < batch.size(); member++) {
      int group = roster.group(member);
      if (!population.isReference(group)) {
        Tally tally = tally(group);
        tally.add(batch, roster, member);
        if (tally.members() == grouping.size(group)) {
          tally.finish();
        }
      }
    }
  }

  /** Returns the summary of each group that had members, once the run is over. */
  public GroupedSummary summary(EnsembleReport report, @Nullable Differences differences) {
    List<GroupedSummary.Group> groups = new ArrayList<>();
    for (int group = 0; group < tallies.length; group++) {
      Tally tally = tallies[group];
      if (tally != null && tally.members() > 0) {
        Summary summary =
            tally.summary(grouping.names().isEmpty() ? report : tally.shareOf(report));
        groups.add(
            new GroupedSummary.Group(group, grouping.values(group), summary, tally.twinsFailed()));
      }
    }
    List<Diagnostic> diagnostics =
        grouping.names().isEmpty()
            ? groups.get(0).summary().diagnostics()
            : GroupWarnings.of(report, grouping, groups, differences);
    return new GroupedSummary(
        grouping.names(), List.copyOf(groups), report, Diagnostic.texts(diagnostics));
  }

  @Override
  public void close() {
    Arrays.stream(tallies).filter(Objects::nonNull).forEach(Tally::close);
  }

  private Tally tally(int group) {
    Tally tally = tallies[group];
    if (tally == null) {
      int threads =
          Math.min(
              runner.settings().threads(), 1 + MAX_HELPERS / population.mostUnfinishedGroups());
      long members = Math.min(grouping.size(group), population.size());
      tally = new Tally(runner, quantiles, new CellStatistics(cellCount, members, threads));
      tallies[group] = tally;
    }
    return tally;
  }

  private void requireMemory() {
    double groups = (double) Math.min(tallies.length, population.size());
    double unfinished =
        CellStatistics.bytes(cellCount, (long) ((double) population.size() / groups));
    double finished = (double) cellCount * (130 + 80.0 * quantiles.size());
    double bytes = population.mostUnfinishedGroups() * unfinished + groups * finished;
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
