package lagwise.analysis.internal.accuracy;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import lagwise.analysis.ErrorEstimate.Difference;
import lagwise.diagnostics.Diagnostic;
import org.jspecify.annotations.Nullable;

/** Keeps each variable's largest difference between two solves, and the most serious warning. */
final class Findings {
  private final Map<String, Difference> differences = new LinkedHashMap<>();
  private double worstScore;
  private @Nullable Diagnostic warning;

  /** Starts with nothing found. Only a score above the threshold gives a warning. */
  Findings(double threshold) {
    worstScore = threshold;
  }

  void add(Difference difference) {
    differences.merge(difference.variable(), difference, (a, b) -> b.ratio() > a.ratio() ? b : a);
  }

  /** Keeps a warning if its score is the highest so far. */
  void offer(double score, Supplier<Diagnostic> candidate) {
    if (score > worstScore) {
      replace(score, candidate.get());
    }
  }

  void replace(double score, Diagnostic diagnostic) {
    worstScore = score;
    warning = diagnostic;
  }

  /** Returns the differences, the largest relative to its tolerance first. */
  List<Difference> differences() {
    return differences.values().stream()
        .sorted(Comparator.comparingDouble(Difference::ratio).reversed())
        .toList();
  }

  Optional<Diagnostic> warning() {
    return Optional.ofNullable(warning);
  }
}
