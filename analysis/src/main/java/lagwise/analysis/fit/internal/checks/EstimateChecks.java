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
import lagwise.diagnostics.text.MessageFormats;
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

  public static List<String> of(Objective objective, Profile profile, List<Candidate> optima) {
    List<Range> ranges = objective.ranges();
    List<String> warnings = new ArrayList<>();
    for (int j = 0; j < ranges.size(); j++) {
      atBounds(ranges.get(j), profile.estimate(j), profile.best.point()[j])
          .ifPresent(warnings::add);
    }
    List<String> confounded = confounded(ranges, profile);
    warnings.addAll(confounded);
    if (confounded.isEmpty()) {
      rival(objective, profile, optima).ifPresent(warnings::add);
    }
    return warnings;
  }

  private static Optional<String> atBounds(Range range, Estimate estimate, double unit) {
    boolean reachesLow = estimate.low() == range.low();
    boolean reachesHigh = estimate.high() == range.high();
    if (reachesLow && reachesHigh) {
      return Optional.of(
          "the data do not determine " + range.name() + ": its interval is its whole range");
    }
    if (!reachesLow && !reachesHigh) {
      return Optional.empty();
    }
    String bound =
        reachesLow
            ? "its lower bound " + MessageFormats.number(range.low())
            : "its upper bound " + MessageFormats.number(range.high());
    return Optional.of(
        Math.min(unit, 1 - unit) < ON_BOUND
            ? range.name() + " sits on " + bound + "; a better fit may lie beyond it"
            : "the interval of " + range.name() + " is cut off at " + bound);
  }

  private static List<String> confounded(List<Range> ranges, Profile profile) {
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

  private static String cannotTellApart(List<String> names) {
    return ("the data can hardly tell %s and %s apart: a change in one is made up for by the rest;"
            + " fix one, or observe more")
        .formatted(
            String.join(", ", names.subList(0, names.size() - 1)), names.get(names.size() - 1));
  }

  /** An estimate near 0 may be sharp although its interval is wider than its size. */
  private static boolean isVague(Range range, Estimate estimate) {
    double width = estimate.high() - estimate.low();
    double share = range.unit(estimate.high()) - range.unit(estimate.low());
    return share > 0.5 || (share > 0.1 && width > Math.abs(estimate.value()));
  }

  private static Optional<String> rival(
      Objective objective, Profile profile, List<Candidate> optima) {
    List<String> names = objective.ranges().stream().map(Range::name).toList();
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
            "a fit outside the intervals is about as good: "
                + MessageFormats.values(names, values));
      }
    }
    return Optional.empty();
  }
}
