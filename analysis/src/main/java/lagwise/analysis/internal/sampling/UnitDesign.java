package lagwise.analysis.internal.sampling;

import lagwise.analysis.Design;

/** Points inside the unit cube, each a pure function of its number. */
public interface UnitDesign {
  /**
   * Returns one coordinate of one point, strictly between 0 and 1.
   *
   * @param replicate which independent randomisation of the whole design
   */
  double coordinate(long replicate, long point, int dimension);

  static UnitDesign of(Design design, long seed, long points, int dimensions) {
    long root = Hash.of(0, seed);
    return switch (design) {
      case RANDOM ->
          (replicate, point, dimension) ->
              Hash.unit(Hash.of(key(root, replicate, dimension), point));
      case LHS ->
          (replicate, point, dimension) -> latin(key(root, replicate, dimension), point, points);
      case SOBOL -> {
        SobolSequence sequence = new SobolSequence(points, dimensions);
        yield (replicate, point, dimension) ->
            sequence.scrambled(key(root, replicate, dimension), point, dimension);
      }
    };
  }

  private static long key(long root, long replicate, int dimension) {
    return Hash.of(Hash.of(root, replicate), dimension);
  }

  private static double latin(long key, long point, long points) {
    double stratum = (double) Hash.permute(key, point, points);
    double within = Hash.unit(Hash.of(key, -1 - point));
    return Math.min((stratum + within) / (double) points, 1 - 0x1p-53);
  }
}
