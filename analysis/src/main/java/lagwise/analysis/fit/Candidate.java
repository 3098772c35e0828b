package lagwise.analysis.fit;

import java.util.Comparator;

/** A point of the unit cube and its score, which is infinite if its solve failed. */
final class Candidate {
  static final Comparator<Candidate> BEST_FIRST = Comparator.comparingDouble(one -> one.score);

  final double[] point;
  final double score;

  Candidate(double[] point, double score) {
    this.point = point;
    this.score = score;
  }

  boolean failed() {
    return !Double.isFinite(score);
  }
}
