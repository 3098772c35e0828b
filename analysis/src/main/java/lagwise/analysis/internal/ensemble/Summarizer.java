package lagwise.analysis.internal.ensemble;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.GroupedSummary.Group;
import lagwise.analysis.Summary;
import lagwise.analysis.internal.ensemble.VariablePrecision.Row;
import lagwise.analysis.internal.members.BatchMember;
import lagwise.analysis.internal.members.Grouping;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.analysis.internal.statistics.CellStatistics;
import lagwise.analysis.internal.statistics.Replicates;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.solver.spi.run.Batch;
import org.jspecify.annotations.Nullable;

/** Reduces members to the statistics of their groups. A group is finished once it is complete. */
public final class Summarizer implements AutoCloseable {
  /** The limit on the extra threads of all unfinished groups together. */
  private static final int MAX_EXTRA_THREADS = 256;

  private static final int MAX_OF_A_KIND = 5;

  private final MemberRunner runner;
  private final Population population;
  private final Grouping grouping;
  private final List<Double> quantiles;
  private final Replicates.@Nullable Plan plan;
  private final long cellCount;
  private final @Nullable GroupAccumulator[] accumulators;

  /**
   * Refuses a job whose statistics could not fit in memory.
   *
   * @param plan null unless members come in rounds, so that no group is complete before the end
   */
  public Summarizer(
      MemberRunner runner,
      Population population,
      List<Double> quantiles,
      Replicates.@Nullable Plan plan) {
    this.plan = plan;
    this.runner = runner;
    this.population = population;
    this.quantiles = quantiles;
    grouping = population.grouping;
    cellCount = runner.cells();
    accumulators = new GroupAccumulator[grouping.count];
    if (accumulators.length > 1) {
      requireMemory();
    }
    // Allocates the largest group now, so that a lack of memory shows before anything is solved.
    List<Integer> groups = IntStream.range(0, accumulators.length).boxed().toList();
    accumulator(Collections.max(groups, Comparator.comparingLong(grouping::size)));
  }

  /** Takes the next batch, in the order of the members. */
  public void add(Batch batch) {
    for (int member = 0; member < batch.size(); member++) {
      int group = BatchMember.of(batch, member).group;
      if (!population.isReference(group)) {
        GroupAccumulator accumulator = accumulator(group);
        accumulator.add(batch, member);
        if (plan == null && accumulator.members() == grouping.size(group)) {
          accumulator.finish();
        }
      }
    }
  }

  /**
   * Returns the precision of each series and measure, in the groups where not all members failed.
   */
  List<VariablePrecision> endRound() {
    List<String> names = new ArrayList<>(runner.seriesNames());
    names.addAll(runner.measureNames());
    int width = runner.series().size();
    List<List<List<Row>>> rows = new ArrayList<>();
    names.forEach(name -> rows.add(new ArrayList<>()));
    for (int group = 0; group < accumulators.length; group++) {
      GroupAccumulator accumulator = accumulators[group];
      if (accumulator != null && accumulator.members() > 0) {
        List<Replicates> cells = accumulator.endRound();
        for (int variable = 0;
            accumulator.lost() < accumulator.members() && variable < names.size();
            variable++) {
          rows.get(variable).add(rows(group, cells, variable));
        }
      }
    }
    return IntStream.range(0, names.size())
        .filter(i -> !rows.get(i).isEmpty())
        .mapToObj(
            i ->
                new VariablePrecision(names.get(i), i >= width, rows.get(i), runner.times().from()))
        .toList();
  }

  private List<Row> rows(int group, List<Replicates> cells, int variable) {
    GroupAccumulator accumulator = accumulator(group);
    String label = grouping.label(grouping.values(group));
    int width = runner.series().size();
    int times = runner.times().count();
    boolean isSeries = variable < width;
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < (isSeries ? times : 1); i++) {
      Replicates values = cells.get((isSeries ? i : times - 1) * width + variable);
      OptionalDouble time =
          isSeries ? OptionalDouble.of(runner.times().get(i)) : OptionalDouble.empty();
      long failed = Math.min(accumulator.lost(), accumulator.members() - values.count());
      rows.add(new Row(label, time, values, failed));
    }
    return rows;
  }

  /** Returns the summary of each group that had members, once the run is over. */
  public GroupedSummary summary(EnsembleReport report, @Nullable PairedDifferences differences) {
    List<Group> groups = new ArrayList<>();
    for (int group = 0; group < accumulators.length; group++) {
      GroupAccumulator accumulator = accumulators[group];
      if (accumulator != null && accumulator.members() > 0) {
        Summary summary =
            accumulator.summary(grouping.names.isEmpty() ? report : accumulator.restrict(report));
        groups.add(new Group(group, grouping.values(group), summary, accumulator.twinsFailed));
      }
    }
    List<Diagnostic> diagnostics =
        grouping.names.isEmpty()
            ? groups.get(0).summary().diagnostics()
            : warnings(report, groups, differences);
    return new GroupedSummary(
        grouping.names, List.copyOf(groups), report, Diagnostic.texts(diagnostics));
  }

  @Override
  public void close() {
    Arrays.stream(accumulators).filter(Objects::nonNull).forEach(GroupAccumulator::close);
  }

  private GroupAccumulator accumulator(int group) {
    GroupAccumulator accumulator = accumulators[group];
    if (accumulator == null) {
      int maxThreads = 1 + MAX_EXTRA_THREADS / maxUnfinishedGroups();
      int threads = Math.min(runner.settings().threads(), maxThreads);
      long members = expected(Math.min(grouping.size(group), population.size()));
      accumulator =
          new GroupAccumulator(
              runner, quantiles, new CellStatistics(cellCount, members, threads, plan));
      accumulators[group] = accumulator;
    }
    return accumulator;
  }

  private long expected(long members) {
    return plan == null ? members : Sampler.MAX_MEMBERS;
  }

  private int maxUnfinishedGroups() {
    return plan == null ? population.maxUnfinishedGroups() : accumulators.length;
  }

  private void requireMemory() {
    double groups = (double) Math.min(accumulators.length, population.size());
    double unfinished =
        CellStatistics.bytes(
            cellCount, expected((long) ((double) population.size() / groups)), plan);
    double finished = (double) cellCount * (130 + 80.0 * quantiles.size());
    double bytes = maxUnfinishedGroups() * unfinished + groups * finished;
    require(
        bytes <= (double) Runtime.getRuntime().maxMemory(),
        "summarising {} values of each member in {} groups needs about {} MB; ask for fewer groups, columns or output times, or give Java more memory (-Xmx)",
        cellCount,
        Math.round(groups),
        Math.round(bytes / 1e6));
  }

  /** Returns the run's warnings and those about single groups, up to a few of each kind. */
  private List<Diagnostic> warnings(
      EnsembleReport report, List<Group> groups, @Nullable PairedDifferences differences) {

    List<Diagnostic> all = new ArrayList<>(report.diagnostics());
    List<Function<Group, List<Diagnostic>>> kinds =
        new ArrayList<>(List.of(Summarizer::failures, group -> group.summary().diagnostics()));
    if (differences != null) {
      all.addAll(population.twinWarnings());
      kinds.add(group -> withinError(differences.withinSolverError(group.summary())));
    }
    for (Function<Group, List<Diagnostic>> kind : kinds) {
      int affected = 0;
      for (Group group : groups) {
        List<Diagnostic> found = kind.apply(group);
        if (!found.isEmpty() && ++affected <= MAX_OF_A_KIND) {
          String label = grouping.label(group.values());
          found.forEach(one -> all.add(one.code().of("with {group}, {}", label, one.message())));
        }
      }
      if (affected > MAX_OF_A_KIND) {
        all.add(
            Code.MORE_WARNINGS.of(
                "likewise in {count} more of the groups", affected - MAX_OF_A_KIND));
      }
    }
    return all;
  }

  private static List<Diagnostic> failures(Group group) {
    EnsembleReport report = group.summary().report();
    List<Diagnostic> found = new ArrayList<>();
    if (report.failed() > 0) {
      found.add(
          Code.MEMBERS_FAILED.of(
              "{count} of {members} members failed", report.failed(), report.members()));
    }
    if (group.twinsFailed() > 0) {
      found.add(
          Code.TWINS_FAILED.of(
              "{count} of {members} members have a twin that failed, and no difference from then on",
              group.twinsFailed(),
              report.members()));
    }
    return found;
  }

  private static List<Diagnostic> withinError(List<String> names) {
    if (names.isEmpty()) {
      return List.of();
    }
    return List.of(
        Code.DIFFERENCES_WITHIN_ERROR.of(
            "the differences in {variables}{} are so small that they may be the solver's error;"
                + " see whether they stay with a smaller {} and {}",
            String.join(", ", names.subList(0, Math.min(MAX_OF_A_KIND, names.size()))),
            names.size() > MAX_OF_A_KIND ? " and more" : "",
            Setting.RTOL,
            Setting.ATOL));
  }
}
