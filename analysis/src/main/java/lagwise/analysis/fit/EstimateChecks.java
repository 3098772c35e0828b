package lagwise.analysis.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import lagwise.analysis.Distribution;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.analysis.fit.internal.search.ProfileLikelihood;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import org.ejml.data.DGrowArray;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.SingularOps_DDRM;

/** Warns of estimates at a bound, of inputs that are not identifiable, and of second optima. */
record EstimateChecks(Objective objective, ProfileLikelihood profile, List<Diagnostic> warnings) {
  /**
   * Limits on the eigenvalues of the Fisher information, scaled to a unit diagonal. For two inputs,
   * the least eigenvalue is 1 minus the magnitude of their correlation.
   */
  private static final double SINGULAR = 1e-6;

  private static final double NEARLY_SINGULAR = 0.01;

  /** An input counts as part of a unit eigenvector if its component exceeds this. */
  private static final double MIN_COMPONENT = 0.1;

  private static final double ON_BOUND = 1e-9;

  /** An estimate conflicts with a prior that gives less than this to the values beyond it. */
  private static final double PRIOR_TAIL = 5e-4;

  /** Adds to the warnings, given the local optima that the search found. */
  void check(List<Candidate> optima) {
    List<Range> ranges = objective.ranges();
    for (int j = 0; j < ranges.size(); j++) {
      checkBounds(ranges.get(j), profile.estimates.get(j), profile.best.point()[j]);
      checkPrior(ranges.get(j), profile.estimates.get(j));
    }
    List<Set<Integer>> confounded = confounded(ranges);
    confounded.forEach(set -> warnConfounded(set.stream().map(j -> ranges.get(j).name()).toList()));
    if (confounded.isEmpty()) {
      checkOtherOptima(optima);
    }
  }

  private void checkPrior(Range range, Estimate estimate) {
    if (range.prior().isEmpty()) {
      return;
    }
    Distribution prior = range.prior().get();
    // An end that was not moved into a tail is a bound like any other.
    if ((range.low() > prior.low() && estimate.value() < prior.quantile(PRIOR_TAIL))
        || (range.high() < prior.high() && estimate.value() > prior.quantile(1 - PRIOR_TAIL))) {
      warnings.add(
          Code.PRIOR_CONFLICT.of(
              "{input} = {value:4} is far out in the tail of its prior, whose median is {median:4}; check the prior's arguments and units",
              range.name(),
              estimate.value(),
              prior.quantile(0.5)));
    }
  }

  private void checkBounds(Range range, Estimate estimate, double unit) {
    boolean reachesLow = estimate.low() == range.low();
    boolean reachesHigh = estimate.high() == range.high();
    if (reachesLow && reachesHigh) {
      warnings.add(
          Code.NOT_IDENTIFIABLE.of(
              "the data do not determine {input}: its interval is its whole range", range.name()));
    } else if (reachesLow || reachesHigh) {
      warnings.add(
          Code.ESTIMATE_AT_BOUND.of(
              Math.min(unit, 1 - unit) < ON_BOUND
                  ? "{input} sits on its {side} bound {bound}; a better fit may lie beyond it"
                  : "the interval of {input} is cut off at its {side} bound {bound}",
              range.name(),
              reachesLow ? "lower" : "upper",
              reachesLow ? range.low() : range.high()));
    }
  }

  /** Groups the inputs that share an eigenvector in which the information is nearly singular. */
  private List<Set<Integer>> confounded(List<Range> ranges) {
    int[] inputs = profile.gaussNewton.influentialInputs();
    if (inputs.length < 2) {
      return List.of();
    }
    DGrowArray eigenvalues = new DGrowArray();
    DMatrixRMaj eigenvectors = new DMatrixRMaj(1, 1);
    SingularOps_DDRM.svd(
        profile.gaussNewton.scaledInformation(inputs), null, eigenvalues, eigenvectors);
    List<Set<Integer>> sets = new ArrayList<>();
    for (int d = 0; d < inputs.length; d++) {
      double eigenvalue = eigenvalues.get(d);
      Set<Integer> involved = new TreeSet<>();
      for (int a = 0; a < inputs.length && eigenvalue < NEARLY_SINGULAR; a++) {
        // Precise data can separate inputs whose effects are nearly collinear.
        if (Math.abs(eigenvectors.get(d, a)) > MIN_COMPONENT
            && (eigenvalue < SINGULAR
                || isImprecise(ranges.get(inputs[a]), profile.estimates.get(inputs[a])))) {
          involved.add(inputs[a]);
        }
      }
      if (involved.size() > 1) {
        sets.stream().filter(set -> !Collections.disjoint(set, involved)).forEach(involved::addAll);
        sets.removeIf(involved::containsAll);
        sets.add(involved);
      }
    }
    return sets;
  }

  private void warnConfounded(List<String> names) {
    warnings.add(
        Code.NOT_IDENTIFIABLE.of(
            "the data can hardly tell {others} and {input} apart: a change in one is made up for by"
                + " the rest; fix one, or observe more",
            String.join(", ", names.subList(0, names.size() - 1)),
            names.get(names.size() - 1)));
  }

  /** Judges an interval against the range too, since an estimate near 0 may still be precise. */
  private static boolean isImprecise(Range range, Estimate estimate) {
    double width = estimate.high() - estimate.low();
    double unitWidth = range.unit(estimate.high()) - range.unit(estimate.low());
    return unitWidth > 0.5 || (unitWidth > 0.1 && width > Math.abs(estimate.value()));
  }

  /** Looks for a local optimum that lies outside an interval, yet within its threshold. */
  private void checkOtherOptima(List<Candidate> optima) {

    for (Candidate other : optima) {
      double[] values = objective.values(other.point());
      double rise = other.deviance() - profile.best.deviance();
      for (int j = 0; j < values.length; j++) {
        Estimate estimate = profile.estimates.get(j);
        if (rise < 0.9 * profile.thresholds.rise(j)
            && (values[j] < estimate.low() || values[j] > estimate.high())) {
          warnings.add(
              Code.SEVERAL_OPTIMA.of(
                  "a fit outside the intervals is about as good: {point}",
                  objective.describe(other.point())));
          return;
        }
      }
    }
  }
}
