package lagwise.analysis.fit.internal.checks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Estimate;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.analysis.fit.internal.search.Profile;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import org.hipparchus.linear.SingularValueDecomposition;

/** Finds the estimates that the data do not settle. */
public final class EstimateChecks {
  /** Eigenvalues of the scaled information. For two inputs, that is 1 minus their correlation. */
  private static final double SINGULAR = 1e-6;

  private static final double NEARLY_SINGULAR = 0.01;

  /** An input takes part in a direction if it has this much of the unit vector. */
  private static final double MIN_SHARE = 0.1;

  private static final double ON_BOUND = 1e-9;

  private EstimateChecks() {}

  public static List<Diagnostic> of(Objective objective, Profile profile, List<Candidate> optima) {
    List<Range> ranges = objective.ranges();
    List<Diagnostic> warnings = new ArrayList<>();
    for (int j = 0; j < ranges.size(); j++) {
      atBounds(ranges.get(j), profile.estimate(j), profile.best.point()[j])
          .ifPresent(warnings::add);
    }
    List<Diagnostic> confounded = confounded(ranges, profile);
    warnings.addAll(confounded);
    if (confounded.isEmpty()) {
      rival(objective, profile, optima).ifPresent(warnings::add);
    }
    return warnings;
  }

  private static Optional<Diagnostic> atBounds(Range range, Estimate estimate, double unit) {
    boolean reachesLow = estimate.low() == range.low();
    boolean reachesHigh = estimate.high() == range.high();
    if (reachesLow && reachesHigh) {
      return Optional.of(
          Code.NOT_IDENTIFIABLE.of(
              "the data do not determine {input}: its interval is its whole range", range.name()));
    }
    if (!reachesLow && !reachesHigh) {
      return Optional.empty();
    }
    return Optional.of(
        Code.ESTIMATE_AT_BOUND.of(
            Math.min(unit, 1 - unit) < ON_BOUND
                ? "{input} sits on its {side} bound {bound}; a better fit may lie beyond it"
                : "the interval of {input} is cut off at its {side} bound {bound}",
            range.name(),
            reachesLow ? "lower" : "upper",
            reachesLow ? range.low() : range.high()));
  }

  private static List<Diagnostic> confounded(List<Range> ranges, Profile profile) {
    int[] inputs = profile.quadratic.effective();
    if (inputs.length < 2) {
      return List.of();
    }
    var directions = new SingularValueDecomposition(profile.quadratic.scaled(inputs));
    List<Set<Integer>> sets = new ArrayList<>();
    for (int d = 0; d < inputs.length; d++) {
      double[] direction = directions.getV().getColumn(d);
      double size = directions.getSingularValues()[d];
      Set<Integer> involved = new TreeSet<>();
      for (int a = 0; a < inputs.length && size < NEARLY_SINGULAR; a++) {
        // Precise data can part even inputs whose effects are much alike.
        if (Math.abs(direction[a]) > MIN_SHARE
            && (size < SINGULAR || isVague(ranges.get(inputs[a]), profile.estimate(inputs[a])))) {
          involved.add(inputs[a]);
        }
      }
      if (involved.size() > 1) {
        sets.stream().filter(set -> !Collections.disjoint(set, involved)).forEach(involved::addAll);
        sets.removeIf(involved::containsAll);
        sets.add(involved);
      }
    }
    return sets.stream()
        .map(set -> cannotTellApart(set.stream().map(j -> ranges.get(j).name()).toList()))
        .toList();
  }

  private static Diagnostic cannotTellApart(List<String> names) {
    return Code.NOT_IDENTIFIABLE.of(
        "the data can hardly tell {others} and {input} apart: a change in one is made up for by"
            + " the rest; fix one, or observe more",
        String.join(", ", names.subList(0, names.size() - 1)),
        names.get(names.size() - 1));
  }

  /** An estimate near 0 may be sharp although its interval is wider than its size. */
  private static boolean isVague(Range range, Estimate estimate) {
    double width = estimate.high() - estimate.low();
    double share = range.unit(estimate.high()) - range.unit(estimate.low());
    return share > 0.5 || (share > 0.1 && width > Math.abs(estimate.value()));
  }

  private static Optional<Diagnostic> rival(
      Objective objective, Profile profile, List<Candidate> optima) {

    for (Candidate other : optima) {
      double[] values = objective.values(other.point());
      double rise = other.score() - profile.best.score();
      if (IntStream.range(0, values.length)
          .filter(j -> rise < 0.9 * profile.thresholds.rise(j))
          .anyMatch(
              j ->
                  values[j] < profile.estimate(j).low()
                      || values[j] > profile.estimate(j).high())) {
        return Optional.of(
            Code.SEVERAL_OPTIMA.of(
                "a fit outside the intervals is about as good: {point}",
                objective.describe(other.point())));
      }
    }
    return Optional.empty();
  }
}
