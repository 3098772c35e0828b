package lagwise.analysis.stability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.roots.Roots;
import lagwise.models.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A ring's wave k has the roots W(2 c cos(2 pi k/n) tau e^tau)/tau - 1, and so has wave n - k. */
class NetworkRootsTest {
  /** With a long delay the roots crowd together. */
  @ParameterizedTest
  @CsvSource({"12, 1", "70, 1", "41, 4"})
  void theRightmostRootsOfARingAreLambertsAndDouble(int size, int tau) {
    Spectrum spectrum = ring(size, tau).roots(3);
    assertThat(spectrum.verified()).isTrue();
    assertThat(spectrum.warnings()).isEmpty();
    assertThat(spectrum.roots()).extracting(Root::multiplicity).containsExactly(1, 2, 2);
    for (int k = 0; k < 3; k++) {
      double coupling = 0.8 * Math.cos(2 * Math.PI * k / size);
      assertThat(spectrum.roots().get(k).re())
          .isCloseTo(lambert(coupling * tau * Math.exp(tau)) / tau - 1, within(1e-12));
      assertThat(spectrum.roots().get(k).im()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({"9, 1", "16, 10"})
  void askingForFewerRootsGivesTheFirstOfThem(int size, int tau) {
    Stability ring = ring(size, tau);
    Spectrum many = ring.roots(12);
    assertThat(many.verified()).isTrue();
    for (int count = 1; count < 8; count += 2) {
      Spectrum few = ring.roots(count);
      assertThat(few.verified()).isTrue();
      Root last = few.roots().get(count - 1);
      Root same = many.roots().get(count - 1);
      assertThat(Roots.distance(last, same)).isLessThan(1e-11);
      assertThat(last.multiplicity()).isEqualTo(same.multiplicity());
    }
  }

  /**
   * Diffusion only damps, so the uniform mode loses stability first, as Hutchinson's equation does.
   */
  @ParameterizedTest
  @Tag("slow")
  @CsvSource({"200, 4000, 1", "24, 0.01, 1", "40, 100, 3"})
  void aDiffusionChainLosesStabilityAtHalfPi(int size, double rate, double leftward) {
    String text =
        """
        index i = 1..%d
        param a = 2
        u[i]' = %s*(if(i > 1, %s*(u[i-1] - u[i]), 0) + if(i < %1$d, u[i+1] - u[i], 0)) - a*u[i](t - 1)*(1 + u[i])
        """;
    Model chain = Model.parse(text.formatted(size, rate, leftward));
    Crossings found = Stability.of(chain).near(Map.of("u", 0.0)).critical("a", 0.5, 3);
    assertThat(found.warnings()).isEmpty();
    assertThat(found.list()).hasSize(1);
    assertThat(found.list().get(0).value()).isCloseTo(Math.PI / 2, within(1e-8));
  }

  private static Stability ring(int size, int tau) {
    String text =
        IntStream.range(0, size)
            .mapToObj(
                i ->
                    "x%d' = -x%1$d + 0.4*sin(x%d(t - tau)) + 0.4*sin(x%d(t - tau))"
                        .formatted(i, (i + 1) % size, (i + size - 1) % size))
            .collect(Collectors.joining("\n", "param tau = " + tau + "\n", ""));
    return Stability.of(Model.parse(text)).near(Map.of("x0", 0.0));
  }

  /** Solves w e^w = x for a positive x, by Newton's method. */
  private static double lambert(double x) {
    double w = Math.log1p(x);
    for (int i = 0; i < 50; i++) {
      w -= (w - x * Math.exp(-w)) / (1 + w);
    }
    return w;
  }
}
