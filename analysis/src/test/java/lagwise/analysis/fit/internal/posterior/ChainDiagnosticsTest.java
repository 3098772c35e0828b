package lagwise.analysis.fit.internal.posterior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import lagwise.analysis.fit.Convergence;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class ChainDiagnosticsTest {
  private static final int CHAINS = 8;
  private static final int LENGTH = 2000;

  /** Returns stationary chains of unit variance, with the autocorrelation rho^lag. */
  private static double[][] chains(double rho) {
    Random random = new Random(3);
    double[][] chains = new double[CHAINS][LENGTH];
    for (double[] chain : chains) {
      chain[0] = random.nextGaussian();
      for (int i = 1; i < LENGTH; i++) {
        chain[i] = rho * chain[i - 1] + Math.sqrt(1 - rho * rho) * random.nextGaussian();
      }
    }
    return chains;
  }

  @Property(tries = 10, seed = "15")
  void anAutoregressionHasItsKnownEffectiveSize(
      @ForAll @DoubleRange(min = 0, max = 0.8) double rho) {
    Convergence found = ChainDiagnostics.of("x", chains(rho));
    assertThat(found.bulkSize())
        .isCloseTo(CHAINS * LENGTH * (1 - rho) / (1 + rho), withinPercentage(15));
    assertThat(found.rHat()).isBetween(0.99, 1.01);
  }

  @Test
  void noticesAChainThatIsShiftedOrWiderAndChainsThatDriftAlikeOrStandStill() {
    double[][] shifted = chains(0);
    Arrays.setAll(shifted[0], i -> shifted[0][i] + 1);
    double[][] wider = chains(0);
    Arrays.setAll(wider[0], i -> 3 * wider[0][i]);
    double[][] drifting = chains(0);
    for (double[] chain : drifting) {
      Arrays.setAll(chain, i -> chain[i] + (double) i / LENGTH);
    }
    for (double[][] chains :
        new double[][][] {shifted, wider, drifting, new double[CHAINS][LENGTH]}) {
      assertThat(ChainDiagnostics.of("x", chains).rHat()).isGreaterThan(1.02);
    }
  }
}
