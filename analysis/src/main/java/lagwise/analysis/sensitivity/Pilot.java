package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.ensemble.ErrorCheck;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.RunListeners;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.spi.run.Reducer;

/**
 * Refuses a measure that never varies before a long run is spent on it. A measure that the inputs
 * cannot reach still differs between members, since they take different steps, and indices of that
 * noise would look like any others.
 */
final class Pilot {
  private static final int GLANCE = 64;
  private static final int SEARCH = 16_384;

  /** A range of more tolerances than this is not the solver's error. */
  private static final double BEYOND_DOUBT = 1e4;

  private final Study study;
  private final Members members;
  private final double[] low;
  private final double[] high;
  private final double[][] lowest;
  private final double[][] highest;

  private Pilot(Study study, Members members) {
    this.study = study;
    this.members = members;
    low = new double[study.measures];
    high = new double[study.measures];
    lowest = new double[study.measures][];
    highest = new double[study.measures][];
    Arrays.fill(low, Double.POSITIVE_INFINITY);
    Arrays.fill(high, Double.NEGATIVE_INFINITY);
  }

  /** Looks at the first members of a design that spreads them over all inputs from the start. */
  static void check(Study study, Members members) {
    Pilot pilot = new Pilot(study, members);
    if (pilot.hasDoubts()) {
      pilot.solve(GLANCE);
    }
    if (pilot.hasDoubts()) {
      pilot.judge(pilot.solve(SEARCH));
    }
  }

  /** Looks at members that are solved already. */
  static void check(Study study, Members members, Solved solved) {
    Pilot pilot = new Pilot(study, members);
    for (int member = 0; member < solved.values.size(); member++) {
      pilot.note(solved.values.get(member), solved.inputs.get(member));
    }
    pilot.judge(solved.report);
  }

  private boolean hasDoubts() {
    return IntStream.range(0, study.measures).anyMatch(this::isDoubtful);
  }

  private boolean isDoubtful(int measure) {
    double size = Math.max(Math.abs(low[measure]), Math.abs(high[measure]));
    return !(high[measure] - low[measure] > BEYOND_DOUBT * study.tolerance(measure, size));
  }

  private EnsembleReport solve(int most) {
    long count = Math.min(most, members.size());
    int width = study.inputs.size();
    double[] values = new double[study.cells];
    Reducer<?> watch =
        Reducer.inOrder(
            batch -> {
              for (int member = 0; member < batch.size(); member++) {
                study.read(batch, member, values);
                note(
                    values,
                    Arrays.copyOfRange(batch.inputs(), member * width, (member + 1) * width));
              }
            });
    return study.runner.run(members.head(count), List.of(watch), RunListeners.NONE);
  }

  private void note(double[] values, double[] inputs) {
    for (int measure = 0; measure < study.measures; measure++) {
      if (values[measure] < low[measure]) {
        low[measure] = values[measure];
        lowest[measure] = inputs;
      }
      if (values[measure] > high[measure]) {
        high[measure] = values[measure];
        highest[measure] = inputs;
      }
    }
  }

  private void judge(EnsembleReport report) {
    for (int measure = 0; measure < study.measures; measure++) {
      String name = "the measure '" + study.quantity(measure).name() + "'";
      String tried = " of the " + report.members() + " members tried";
      if (low[measure] > high[measure]) {
        throw Findings.failure(name + " has no value for any" + tried, report);
      }
      if (low[measure] == high[measure] && report.failed() > report.members() / 2) {
        throw Findings.failure(report.failed() + tried + " failed, which leaves too few", report);
      }
      String value = MessageFormats.rounded(low[measure], 5);
      require(
          low[measure] < high[measure],
          name
              + " never varies: it is "
              + value
              + " for all"
              + tried
              + " that have a value, so there is nothing to attribute to the inputs");
      require(
          !isDoubtful(measure) || survivesTightening(measure),
          name
              + " never varies by more than the solver's error: it stays near "
              + value
              + ". Vary something that it depends on, or tighten the tolerances");
    }
  }

  private boolean survivesTightening(int measure) {
    MemberRunner runner = study.runner;
    MemberRunner tight = runner.with(ErrorCheck.tightened(runner.settings()), runner.times());
    double[] ends = Solved.of(study, tight, lowest[measure], highest[measure]).column(measure);
    return !(ends[1] - ends[0] < (high[measure] - low[measure]) / 2);
  }
}
