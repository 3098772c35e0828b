package lagwise.analysis.internal.sampling;

import java.util.List;
import java.util.Locale;
import lagwise.analysis.Design;
import lagwise.analysis.Distribution;
import lagwise.analysis.Levels;
import lagwise.analysis.Variation;
import lagwise.solver.BadInputException;

/**
 * Gives each member its values of the varied inputs. Members run through all combinations of the
 * levels, with the last input changing fastest, and each combination gets independent draws. After
 * the last combination the levels start again, for the next row of a table.
 */
public final class Sampler {
  /** The most members that one ensemble may have. */
  public static final long MAX_MEMBERS = 10_000_000_000L;

  private final Variation[] variations;
  private final long draws;
  private final long size;
  private final int dimensions;
  private final Design design;
  private final UnitDesign unitDesign;
  private final GaussianCopula copula;

  public Sampler(List<Variation> variations, long draws, Design design, long seed) {
    this(variations, draws, design, seed, GaussianCopula.NONE);
  }

  public Sampler(
      List<Variation> variations, long draws, Design design, long seed, GaussianCopula copula) {
    this.copula = copula;
    this.variations = variations.toArray(Variation[]::new);
    this.draws = draws;
    double members = (double) draws;
    for (Variation variation : variations) {
      members *= variation instanceof Levels levels ? (double) levels.count() : 1;
    }
    size = checkedCount(members);
    dimensions = (int) variations.stream().filter(Distribution.class::isInstance).count();
    this.design = design;
    unitDesign = UnitDesign.of(design, seed, draws, dimensions);
  }

  private Sampler(Sampler whole, long draws, UnitDesign unitDesign) {
    variations = whole.variations;
    dimensions = whole.dimensions;
    design = whole.design;
    copula = whole.copula;
    size = whole.size / whole.draws * draws;
    this.draws = draws;
    this.unitDesign = unitDesign;
  }

  /** Returns the draws from {@code start} up to {@code end} of a design of several replicates. */
  public Sampler round(int replicates, long start, long end) {
    return new Sampler(this, end - start, unitDesign.interleaved(design, replicates, start));
  }

  /** Returns the number of members, after refusing one that could never be run. */
  public static long checkedCount(double members) {
    if (members > (double) MAX_MEMBERS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "that makes %.3g members, and the limit is 10,000,000,000; use coarser grids, or"
                  + " draw a sample with LOW..HIGH",
              members));
    }
    return (long) members;
  }

  /** Returns how many members there are, for each row if there is a table. */
  public long size() {
    return size;
  }

  /** Returns how many values a member has. */
  public int width() {
    return variations.length;
  }

  /** Writes a member's values, in the order of the variations. */
  public void fill(long member, double[] values, int offset) {
    fill(member, member, values, offset);
  }

  /**
   * Writes a member's values, with its draws chosen by its number in its group, so that all groups
   * have common random numbers.
   */
  public void fill(long member, long numberInGroup, double[] values, int offset) {
    long point = numberInGroup / draws;
    long draw = numberInGroup - point * draws;
    long rest = member == numberInGroup ? point : member / draws;
    int dimension = dimensions;
    for (int input = variations.length - 1; input >= 0; input--) {
      if (variations[input] instanceof Levels levels) {
        values[offset + input] = levels.get(rest % levels.count());
        rest /= levels.count();
      } else {
        values[offset + input] = unitDesign.coordinate(point, draw, --dimension);
      }
    }
    copula.correlate(values, offset);
    for (int input = 0; input < variations.length; input++) {
      if (variations[input] instanceof Distribution distribution) {
        values[offset + input] = distribution.quantile(values[offset + input]);
      }
    }
  }
}
