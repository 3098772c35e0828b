package lagwise.analysis.internal.ensemble;

import static lagwise.analysis.internal.statistics.ReplicateError.CRITICAL_VALUE;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import lagwise.analysis.internal.ensemble.Refinement.Worst;
import lagwise.analysis.internal.statistics.Replicates;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;

/** How precise the rows of one state, output or measure are, at the end of a round. */
final class VariablePrecision {
  /** With fewer values than this, a mean's error is not known. */
  private static final int MIN_VALUES = 30;

  /** Beyond this skewness of the replicates, even the widened intervals cover too seldom. */
  private static final double MAX_SKEWNESS = 3;

  /**
   * One row of the summary.
   *
   * @param group such as {@code p = 0.2}, or empty
   * @param time empty for a measure
   * @param failed how many members lack a value because they or their twins failed
   */
  record Row(String group, OptionalDouble time, Replicates values, long failed) {}

  final String name;
  final boolean isMeasure;
  private final List<Row> rows;

  /** The largest magnitude of a mean, to which the precision is relative. */
  final double size;

  /** The largest difference between two members in one row. */
  final double range;

  /**
   * Takes each group's rows, and corrects the errors of those in which all members agree.
   *
   * @param start the time at which the run starts
   */
  VariablePrecision(String name, boolean isMeasure, List<List<Row>> groups, double start) {
    this.name = name;
    this.isMeasure = isMeasure;
    rows = groups.stream().flatMap(List::stream).filter(row -> row.values.count() > 0).toList();
    size = max(values -> Math.abs(values.mean()));
    range = max(Replicates::range);
    boolean isEvent = rows.stream().anyMatch(row -> row.values.isTwoValued());
    for (List<Row> group : groups) {
      // A smooth variable is often the same in all members at first, and that is no rare event.
      boolean varies = group.stream().anyMatch(row -> row.values.range() > 0);
      for (Row row : group) {
        boolean mayJump = !varies || (isEvent && !row.time.equals(OptionalDouble.of(start)));
        if (mayJump && row.values.count() > 0 && row.values.range() == 0) {
          row.values.allowForUnseen(unseenJump());
        }
      }
    }
  }

  /** A measure that is always 0 or always 1 is taken to be a comparison. */
  private double unseenJump() {
    return range > 0 || !isMeasure ? range : size == 0 || size == 1 ? 1 : Double.NaN;
  }

  boolean hasValues() {
    return !rows.isEmpty();
  }

  /** Returns the largest magnitude of any member's value. */
  double magnitude() {
    return max(values -> values.maxDistance(0));
  }

  /** Returns the largest standard error that is known, of a mean or a quantile. */
  double maxStandardError() {
    double ofQuantiles =
        max(
            values ->
                values.quantiles().stream()
                    .mapToDouble(Replicates.Quantile::standardError)
                    .filter(Double::isFinite)
                    .max()
                    .orElse(0));
    return Math.max(max(Replicates::standardError), ofQuantiles);
  }

  Worst worst() {
    if (range == 0) {
      return unknown(Message.of("{}, so a rare event may be missing", describeConstant()));
    }
    Worst worst = Worst.NONE;
    for (Row row : rows) {
      if (row.values.count() < MIN_VALUES) {
        return unknown(Message.of("only {} have a value of {}", row.values.count(), place(row)));
      }
      double ofMean = precision(row.values.standardError());
      if (worst.isBetterThan(ofMean)) {
        boolean hasBothSigns = row.values.range() > row.values.maxDistance(0);
        String hint =
            ofMean > 1 && hasBothSigns
                ? ", which may be 0, while a precision is relative to it"
                : "";
        worst = new Worst(ofMean, Message.of("the mean of {}{}", place(row), hint));
      }
      for (Replicates.Quantile quantile : row.values.quantiles()) {
        double probability = quantile.probability();
        if (Double.isNaN(quantile.standardError())) {
          return unknown(
              Message.of("too few lie beyond the quantile {} of {}", probability, place(row)));
        }
        double own = precision(quantile.standardError());
        if (worst.isBetterThan(own)) {
          worst = new Worst(own, Message.of("the quantile {} of {}", probability, place(row)));
        }
      }
    }
    return worst;
  }

  Message describeConstant() {
    return hasValues()
        ? Message.of("{variable} is the same in all members", name)
        : Message.of("no member has a value of {variable}", name);
  }

  /**
   * Returns warnings about errors that the intervals leave out.
   *
   * @param negligible the standard error beside which another error does not matter
   */
  List<Diagnostic> warnings(double negligible) {
    List<Diagnostic> warnings = new ArrayList<>();
    rows.stream()
        .max(Comparator.comparingDouble(VariablePrecision::shiftByFailures))
        .filter(row -> shiftByFailures(row) > CRITICAL_VALUE * negligible)
        .map(
            row ->
                Code.FAILURES_EXCEED_SE.of(
                    "the {count} members that failed could move the mean of {} by {shift:2}, where"
                        + " se is {se:2}; more members will not mend that",
                    row.failed,
                    place(row),
                    shiftByFailures(row),
                    row.values.standardError()))
        .ifPresent(warnings::add);
    rows.stream()
        .filter(row -> row.values.count() >= MIN_VALUES)
        .max(Comparator.comparingDouble(row -> row.values.standardError()))
        .filter(row -> Math.abs(row.values.skewness()) > MAX_SKEWNESS)
        .map(
            row ->
                Code.HEAVY_TAILS.of(
                    "{} owes its variance to a few members, so its mean and se are unreliable;"
                        + " study its quantiles or its logarithm",
                    place(row)))
        .ifPresent(warnings::add);
    return warnings;
  }

  /** Supposes that the failed members are as extreme as any of the others. */
  private static double shiftByFailures(Row row) {
    double fraction = (double) row.failed / (double) (row.failed + row.values.count());
    return fraction * row.values.maxDistance(row.values.mean());
  }

  private double precision(double standardError) {
    return standardError == 0
        ? 0
        : Math.min(Double.MAX_VALUE, CRITICAL_VALUE * standardError / size);
  }

  private static Worst unknown(Message reason) {
    return new Worst(Double.POSITIVE_INFINITY, reason);
  }

  private Message place(Row row) {
    return Message.of(
        "{variable}{}{}",
        name,
        row.time.isEmpty() ? "" : Message.of(" at t = {time}", row.time.getAsDouble()),
        row.group.isEmpty() ? "" : Message.of(" for {group}", row.group));
  }

  private double max(ToDoubleFunction<Replicates> figure) {
    return rows.stream()
        .mapToDouble(row -> figure.applyAsDouble(row.values))
        .filter(value -> !Double.isNaN(value))
        .max()
        .orElse(0);
  }
}
