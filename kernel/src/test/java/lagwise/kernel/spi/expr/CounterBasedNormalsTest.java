package lagwise.kernel.spi.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CounterBasedNormalsTest {
  private static final List<Expr> INPUTS =
      IntStream.range(0, 4).<Expr>mapToObj(Variable::local).toList();

  private static final CounterBasedNormals.Stages AT_ONCE = (stage, value) -> value;

  /** The known answers of Random123's kat_vectors. */
  @ParameterizedTest
  @CsvSource({"0, f167b032c3b480bd, e91f9fee4b7a6fb5", "-1, ccdec5c917a874b1, 4df53abca26ceb01"})
  void theGeneratorGivesItsPublishedWords(long input, String first, String second) {
    double[] inputs = new double[4];
    Arrays.fill(inputs, Double.longBitsToDouble(input));
    double[] words =
        new Interpreter(
                INPUTS,
                CounterBasedNormals.threefry(
                    INPUTS.get(0), INPUTS.get(1), INPUTS.get(2), INPUTS.get(3), AT_ONCE))
            .evaluate(inputs);
    assertThat(
            Arrays.stream(words).mapToLong(Double::doubleToRawLongBits).mapToObj(Long::toHexString))
        .containsExactly(first, second);
  }

  /**
   * The words reach both ends of the radius and the angle. The fit of sin(x)/x is within 4.3e-9, so
   * 1 - 2 sin(x)^2 is within 2 pi times that.
   */
  @Property(tries = 300, seed = "18")
  void theTransformIsBoxAndMullers(@ForAll long bits, @ForAll @IntRange(max = 63) int shift) {
    for (long word : new long[] {bits, bits >>> shift, ~(bits >>> shift)}) {
      Expr input = INPUTS.get(0);
      double[] normals =
          new Interpreter(List.of(input), CounterBasedNormals.boxMuller(input, AT_ONCE))
              .evaluate(new double[] {Double.longBitsToDouble(word)});

      double radius = Math.sqrt(-2 * Math.log(((double) (word >>> 24) + 0.5) * 0x1p-40));
      double angle = 2 * Math.PI * ((double) (word & 0xFFFFFF) * 0x1p-24 - 0.5);
      assertThat(normals)
          .containsExactly(
              new double[] {radius * Math.cos(angle), radius * Math.sin(angle)},
              within(3e-8 * radius));
    }
  }

  /** Counts and correlations must lie within four standard errors of the normal law's. */
  @Test
  void tailsAreNormalAndNeighboursAreIndependent() {
    int paths = 500_000;
    List<Expr> normals = CounterBasedNormals.of(row(0), row(1), row(2), row(3), AT_ONCE);
    Program program = new Program();
    for (int i = 0; i < CounterBasedNormals.COUNT; i++) {
      program.set(row(4 + i), normals.get(i));
    }
    Kernel kernel = new KernelCompiler().kernel(program, 1, 1, Kernel.Form.SINGLE_LANE);
    double[] tile = new double[Program.PADDING + 8];
    double[] all = new double[CounterBasedNormals.COUNT * paths];
    for (int path = 0; path < paths; path++) {
      tile[Program.PADDING + 1] = Double.longBitsToDouble(path);
      kernel.run(tile, 0);
      System.arraycopy(
          tile,
          Program.PADDING + 4,
          all,
          CounterBasedNormals.COUNT * path,
          CounterBasedNormals.COUNT);
    }
    double[] upperTails = {0.5, 0.158655254, 0.0227501319, 1.34989803e-3, 3.16712418e-5};
    for (int level = 0; level < upperTails.length; level++) {
      double expected = upperTails[level] * all.length;
      for (double sign : new double[] {-1, 1}) {
        double edge = level;
        assertThat((double) Arrays.stream(all).filter(x -> sign * x > edge).count())
            .isCloseTo(expected, within(4 * Math.sqrt(expected * (1 - upperTails[level]))));
      }
    }
    // A distance of four compares one path with the next.
    for (int distance = 1; distance <= CounterBasedNormals.COUNT; distance++) {
      double products = 0;
      double squares = 0;
      for (int i = distance; i < all.length; i++) {
        products += all[i] * all[i - distance];
        squares += (all[i] * all[i] - 1) * (all[i - distance] * all[i - distance] - 1) / 2;
      }
      assertThat(List.of(products, squares))
          .allMatch(sum -> Math.abs(sum) < 4 * Math.sqrt(all.length));
    }
  }

  private static Variable row(int index) {
    return new Variable(Variable.Kind.ROW, index);
  }
}
