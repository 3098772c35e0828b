package lagwise.analysis.fit.internal.objective;

import java.util.Comparator;

/** A point of the unit cube and its deviance, which is infinite if its solve failed. */
@SuppressWarnings("ArrayRecordComponent") // Compared by deviance only.
public record Candidate(double[] point, double deviance) {
  public static final Comparator<Candidate> BEST_FIRST =
      Comparator.comparingDouble(Candidate::deviance);

  public boolean failed() {
    return !Double.isFinite(deviance);
  }
}
