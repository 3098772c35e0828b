package lagwise.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;

class SolutionTest {
  private static final Model DECAY =
      Model.parse("y' = -y(t - 1); init y = 1").withOutput("twice", "2*y");

  @Test
  void atReadsByTimeAndNotByRow() {
    Solution solution = DECAY.solve(Times.every(0, 2, 0.1), SolverSettings.defaults());
    // By the method of steps, y = 1 - t up to t = 1, and y(2) = -1/2.
    assertThat(solution.at(-0.0, "y")).isEqualTo(1);
    assertThat(solution.at(0.3, "y")).isCloseTo(0.7, within(1e-9));
    assertThat(solution.at(2, "twice")).isCloseTo(-1, within(1e-9));
  }

  @Test
  void anyOtherTimeIsRefusedWithAdvice() {
    Solution solution = DECAY.solve(Times.every(0, 2, 1), SolverSettings.defaults());
    assertThatThrownBy(() -> solution.at(0.5, "y")).hasMessageContaining("nearest: 0.0 and 1.0");
    for (double time : new double[] {-1, 0.5, 3, Double.NaN}) {
      assertThatThrownBy(() -> solution.at(time, "y"))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("Times.at");
    }
  }

  @Test
  void aTimeAfterAFailureNamesTheFailure() {
    Solution solution =
        DECAY.solve(Times.every(0, 50, 1), SolverSettings.defaults().withMaxSteps(3));
    assertThatThrownBy(() -> solution.at(50, "y"))
        .hasMessageContainingAll("not reached", "withMaxSteps");
  }

  @Test
  void holdsOnlyTheColumnsThatWereAskedFor() {
    Model model = Model.parse("x' = 1; y' = 2; output bad = 1/(x - x); output sum = x + y");
    Times times = Times.at(0, 3, 3);
    Solution some = model.solve(times, SolverSettings.defaults(), false, List.of("sum", "y"));
    assertThat(some.columns()).containsExactly("sum", "y");
    assertThat(new double[] {some.value(0, 0), some.value(0, 1)})
        .containsExactly(new double[] {9, 6}, within(1e-12));
    assertThat(some.warnings()).isEmpty();
    assertThatThrownBy(() -> model.solve(times, SolverSettings.defaults(), false, List.of("sun")))
        .hasMessageContaining("did you mean 'sum'");
  }

  @Test
  void aModelKnowsItsInputsAndWhetherItHasNoise() {
    Model model = Model.parse("param a = 1; noise W; y' = a*W").with("y", 2);
    assertThat(model.inputName("y")).isEqualTo("y_init");
    assertThat(model.isSet("y_init")).isTrue();
    assertThat(model.isSet("a")).isFalse();
    assertThat(model.hasNoise()).isTrue();
    assertThat(DECAY.hasNoise()).isFalse();
  }

  @Test
  void aBareNameStandsForItsElements() {
    List<String> known = List.of("S[1]", "S[2]", "SS", "C[1,2]");
    assertThat(ModelNames.matching("S", known)).containsExactly("S[1]", "S[2]");
    assertThat(ModelNames.matching("C[1, 2]", known)).containsExactly("C[1,2]");
    assertThat(ModelNames.matching("S[3]", known)).isEmpty();
  }
}
