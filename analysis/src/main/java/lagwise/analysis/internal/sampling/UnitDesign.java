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

  /**
   * Returns the points from one on, dealt in turn to several independent randomisations of a design
   * that can grow. Random points are independent already, and stay the same.
   */
  default UnitDesign interleaved(Design design, int randomisations, long firstPoint) {
    int count = design == Design.RANDOM ? 1 : randomisations;
    return (replicate, point, dimension) ->
        coordinate(
            replicate * count + (firstPoint + point) % count,
            (firstPoint + point) / count,
            dimension);
  }

  static UnitDesign of(Design design, long seed, long points, int dimensions) {
    long root = SplitMix64.of(0, seed);
    return switch (design) {
      case RANDOM ->
          (replicate, point, dimension) ->
              SplitMix64.toUnitInterval(SplitMix64.of(key(root, replicate, dimension), point));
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
    return SplitMix64.of(SplitMix64.of(root, replicate), dimension);
  }

  private static double latin(long key, long point, long points) {
    double stratum = (double) SplitMix64.permute(key, point, points);
    double within = SplitMix64.toUnitInterval(SplitMix64.of(key, -1 - point));
    return Math.min((stratum + within) / (double) points, 1 - 0x1p-53);
  }
}
