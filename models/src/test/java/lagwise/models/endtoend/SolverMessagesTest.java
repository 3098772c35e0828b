package lagwise.models.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the solver finds or cannot do must be said in the model's own names and places. */
class SolverMessagesTest {
  private static final SolverSettings DEFAULT = SolverSettings.defaults();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X' = W + 0.5*X'(t - 1)",
        "X' = X*W; output v = X'(t - 1)",
        "X' = W; Y' = X'(t/2)"
      })
  void theDelayedDerivativeOfAStateWithNoiseIsRefused(String equations) {
    assertThatThrownBy(() -> Model.parse("noise W; " + equations))
        .hasMessageContaining("model:1:")
        .hasMessageContaining("'X' has noise in its equation");
  }

  @Test
  void aStateThatUnderflowsIsNamed() {
    Solution solution =
        Model.parse("x' = (t - 50)*x; init x = 1").solve(Times.at(0, 100, 100), DEFAULT);
    assertThat(solution.diagnostics()).map(Diagnostic::code).containsExactly(Code.LOST_SMALL_STATE);
    assertThat(solution.warnings().get(0)).contains("x sank", "logarithm");
  }

  @Test
  void theStiffMethodRefusesAModelBuiltInJava() {
    Model model =
        Model.builder("fast")
            .state("y", 0)
            .build((t, y, past, parameters, derivative) -> derivative[0] = -y[0]);
    assertThatThrownBy(() -> model.solve(Times.at(0, 10, 10), DEFAULT.withMethod(Method.STIFF)))
        .hasMessageContaining("in Java");
  }
}
