package lagwise.analysis.internal.ensemble;

import static lagwise.analysis.internal.statistics.ReplicateError.REPLICATES;
import static lagwise.solver.BadInputException.require;

import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;
import lagwise.analysis.Design;
import lagwise.analysis.internal.Request;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.analysis.internal.statistics.Replicates;
import lagwise.diagnostics.Setting;

/** The rounds that an ensemble may take to reach a precision, and their members. */
public final class PrecisionPlan {
  private static final long DEFAULT_MAX_MEMBERS = 1 << 24;

  final Request request;
  final Population points;
  final RoundSchedule schedule;

  /** How many members each draw adds to the smallest group. */
  final long minPoints;

  private final boolean isPooled;
  private final boolean isRandom;

  /** Takes the members that the ensemble would have with one draw. */
  public PrecisionPlan(Request request, Design design, Population points) {
    this.request = request;
    this.points = points;
    LongSummaryStatistics sizes =
        IntStream.range(0, points.grouping.count)
            .mapToLong(points.grouping::size)
            .summaryStatistics();
    minPoints = sizes.getMin();
    long feasible = Math.min(DEFAULT_MAX_MEMBERS, Sampler.MAX_MEMBERS / points.grouping.count);
    long maxMembers = request.draws().orElse(Math.max(feasible, REPLICATES * sizes.getMax()));
    schedule = RoundSchedule.of(design, minPoints, sizes.getMax(), maxMembers);
    Sampler.checkedCount((double) points.total * (double) schedule.max());
    isPooled = sizes.getMax() > 1;
    isRandom = design == Design.RANDOM;
  }

  /** Returns the most members that the run may have. */
  public long maxSize() {
    return points.size() * schedule.max();
  }

  /** Returns the last round if the request limits the members, and else the first. */
  public Population typicalRound() {
    long start = request.draws().isPresent() ? schedule.start(schedule.max()) : 0;
    return points.round(start, schedule.end(start), null);
  }

  /** Returns some members of one round. */
  public Population only(Population.Range range) {
    long start = schedule.start(range.first() / points.total);
    long first = start * points.total;
    long last = schedule.end(start) * points.total - 1;
    require(
        range.last() < schedule.max() * points.total,
        "there is no member {}: they are numbered from 0 to {}",
        range.last(),
        schedule.max() * points.total - 1);
    require(
        range.last() <= last,
        "with {}, the members of {} must be in one round, such as {}..{}",
        Setting.PRECISION,
        Setting.ONLY,
        first,
        last);
    var inRound = new Population.Range(range.first() - first, range.last() - first);
    return points.round(start, schedule.end(start), inRound);
  }

  Replicates.Plan statistics(List<Double> quantiles) {
    require(
        !quantiles.contains(0.0) && !quantiles.contains(1.0),
        "{} cannot refine a minimum or a maximum; leave 0 and 1 out of {}",
        Setting.PRECISION,
        Setting.QUANTILES);
    return new Replicates.Plan(
        quantiles.stream().mapToDouble(p -> p).sorted().toArray(), isPooled, isRandom);
  }
}
