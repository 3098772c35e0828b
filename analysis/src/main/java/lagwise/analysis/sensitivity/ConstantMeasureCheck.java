package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.accuracy.ReferenceSettings;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.spi.MemberResult;

/**
 * Refuses a measure that never varies, by a pilot run before the long one. A measure that does not
 * depend on the inputs still differs between members by the solver's error, since they take
 * different steps, and the indices of that error would look like any others.
 */
final class ConstantMeasureCheck {
  private static final int SMALL_PILOT = 64;
  private static final int LARGE_PILOT = 16_384;

  /** A study to a precision can wait longer for a rare event. */
  private static final int PILOT_FOR_PRECISION = 262_144;

  /** A range of more tolerances than this is surely not the solver's error. */
  private static final double CLEAR_VARIATION = 1e4;

  private final Study study;

  private final double[] low;
  private final double[] high;

  /** The inputs of the members with each measure's least and greatest value. */
  private final double[][] lowest;

  private final double[][] highest;

  ConstantMeasureCheck(Study study) {
    this.study = study;

    low = new double[study.measures];
    high = new double[study.measures];
    lowest = new double[study.measures][];
    highest = new double[study.measures][];
    Arrays.fill(low, Double.POSITIVE_INFINITY);
    Arrays.fill(high, Double.NEGATIVE_INFINITY);
  }

  /** Checks the first members of a design, which must vary every input from its start. */
  static void check(Study study, Members members) {
    ConstantMeasureCheck pilot = new ConstantMeasureCheck(study);
    if (pilot.anyMayBeConstant()) {
      study.runner.forEach(members.head(SMALL_PILOT), pilot::add);
    }
    if (pilot.anyMayBeConstant()) {
      int size =
          study.precision.isPresent() && pilot.anyIsConstant() ? PILOT_FOR_PRECISION : LARGE_PILOT;
      pilot.requireVariation(study.runner.forEach(members.head(size), pilot::add));
    }
  }

  private boolean anyMayBeConstant() {
    return IntStream.range(0, study.measures).anyMatch(this::mayBeConstant);
  }

  private boolean anyIsConstant() {
    return IntStream.range(0, study.measures).anyMatch(i -> !(low[i] < high[i]));
  }

  private boolean mayBeConstant(int measure) {
    double size = Math.max(Math.abs(low[measure]), Math.abs(high[measure]));
    return !(high[measure] - low[measure] > CLEAR_VARIATION * study.tolerance(measure, size));
  }

  void add(MemberResult member) {
    for (int measure = 0; measure < study.measures; measure++) {
      double value = study.value(member, measure);
      if (value < low[measure]) {
        low[measure] = value;
        lowest[measure] = member.inputs();
      }
      if (value > high[measure]) {
        high[measure] = value;
        highest[measure] = member.inputs();
      }
    }
  }

  /** Throws unless every measure varies among the members added, whose run this reports. */
  void requireVariation(EnsembleReport report) {
    for (int measure = 0; measure < study.measures; measure++) {
      String name = "the measure '" + study.quantity(measure).name() + "'";
      String tried = " of the " + report.members() + " members tried";
      if (low[measure] > high[measure]) {
        throw IndexCollector.failure(name + " has no value for any" + tried, report);
      }
      if (low[measure] == high[measure] && report.failed() > report.members() / 2) {
        throw IndexCollector.failure(
            report.failed() + tried + " failed, which leaves too few", report);
      }
      require(
          low[measure] < high[measure],
          "{} never varies: it is {value:5} for all{} that have a value, so there is nothing to"
              + " attribute to the inputs",
          name,
          low[measure],
          tried);
      require(
          !mayBeConstant(measure) || variesAtTighterTolerance(measure),
          "{} never varies by more than the solver's error: it stays near {value:5}. Vary something"
              + " that it depends on, or tighten the tolerances",
          name,
          low[measure]);
    }
  }

  /** Returns whether the extreme members keep half their difference at tighter tolerances. */
  private boolean variesAtTighterTolerance(int measure) {
    MemberRunner tight = study.runner.with(ReferenceSettings.tightened(study.runner.settings()));
    List<MemberResult> ends = tight.solve(Members.of(lowest[measure], highest[measure]));
    double difference = study.value(ends.get(1), measure) - study.value(ends.get(0), measure);
    return !(difference < (high[measure] - low[measure]) / 2);
  }
}
