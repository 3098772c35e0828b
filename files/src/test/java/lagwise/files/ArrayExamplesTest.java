package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import lagwise.analysis.stability.Reproduction;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;

/** The expected values are SciPy's, from generators/arrays.py and generators/ring.py. */
class ArrayExamplesTest {
  private static final SolverSettings TIGHT =
      SolverSettings.defaults().withRtol(1e-11).withAtol(1e-11);

  private static Model example(String name) {
    Model model = ModelFiles.load(Path.of(System.getProperty("lagwise.root"), "examples", name));
    assertThat(model.warnings()).isEmpty();
    return model;
  }

  @Test
  void theEpidemicInAgeGroups() {
    Model model = example("age-groups.dde");
    Solution solution = model.solve(Times.at(0, 90, 90), TIGHT);
    double[] expected = {
      38019.431467950446, 52789.5094559428, 104677.7371273119, 112682.20287241331,
      26258.114066859045, 33393.4717440757, 52970.58205090718, 18807.46939858461
    };
    for (int state = 0; state < expected.length; state++) {
      assertThat(solution.value(0, state)).isCloseTo(expected[state], withinPercentage(1e-6));
    }
    assertThat(Reproduction.of(model).value()).isCloseTo(2.5227678642164717, within(1e-10));
  }

  @Test
  void theRingOfOscillators() {
    Solution solution = example("oscillator-ring.dde").solve(Times.at(0, 20, 20), TIGHT);
    assertThat(solution.at(20, "x[0]")).isCloseTo(13.11277106, within(1e-7));
    assertThat(solution.at(20, "x[100]")).isCloseTo(15.98607852, within(1e-7));
  }

  @Test
  void theNetworkWithADistanceMatrix() {
    // By Heun's method with linear interpolation, in Python, at steps of 0.01 and 0.005.
    Solution solution = example("network.dde").solve(Times.at(0, 20, 20), TIGHT);
    assertThat(solution.at(20, "phase[1]")).isCloseTo(5.633619779, within(1e-8));
  }

  @Test
  void theDosedLifespanModel() {
    Solution solution = example("lifespan.dde").solve(Times.at(0, 30, 10, 30), TIGHT);
    assertThat(solution.column("R"))
        .containsExactly(new double[] {331.4787045898933, 321.37177745646886}, within(1e-7));
  }
}
