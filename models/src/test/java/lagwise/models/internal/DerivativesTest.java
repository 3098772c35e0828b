package lagwise.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DerivativesTest {
  private static final Definition MODEL =
      Definition.of(
          Model.parse(
              "param a = 1; x' = a; input T = linear(\"f\", u, v)",
              "m",
              (file, u, v) -> List.of(new InputTables.Row(0, 1), new InputTables.Row(2, 7))));
  private static final List<Expr> VARIABLES =
      List.of(
          MODEL.expression("x"),
          MODEL.expression("a"),
          MODEL.expression("x(t - a)"),
          Variable.TIME);

  private static double evaluate(Expr expr, double... point) {
    return new Interpreter(VARIABLES, List.of(expr)).evaluate(point)[0];
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a*x*(1 - x(t - a))/(1 + x(t - a)^10) - x/a",
        "x^a + x^-2 + 2^x + x^x",
        "exp(-a*x) + log(x*a) + log10(x + a) + sqrt(x*t)",
        "sin(a*x) + cos(x - t) + tan(x*a)",
        "asin(x*a) + 2*acos(x) + atan(x/a) + atan2(x, -a)",
        "sinh(x*a) + cosh(x + a) + tanh(3*x)",
        "erf(x*a) + 3*erfc(x - a)",
        "abs(x - a) + min(x, a^2) + max(x*t, a) + if(x > a, x^3, a*x)",
        "mod(5*x, a) + floor(3*x)*x + sign(x - a)*a + (x < a or not t > a)",
        "T*x"
      })
  void agreeWithFiniteDifferences(String text) {
    Expr expr = MODEL.expression(text);
    Random random = new Random(1);
    for (int trial = 0; trial < 40; trial++) {
      double[] point = random.doubles(VARIABLES.size(), 0.3, 0.9).toArray();
      int by = trial % VARIABLES.size();
      double exact = evaluate(Derivatives.of(expr, VARIABLES.get(by)), point);
      point[by] += 1e-6;
      double above = evaluate(expr, point);
      point[by] -= 2e-6;
      assertThat(exact).isCloseTo((above - evaluate(expr, point)) / 2e-6, within(1e-7));
    }
  }

  @Test
  void powersAreFiniteAtZero() {
    Expr hill = MODEL.expression("x^a");
    assertThat(evaluate(Derivatives.of(hill, VARIABLES.get(0)), 0, 2.5, 0, 0)).isZero();
    assertThat(evaluate(Derivatives.of(hill, VARIABLES.get(0)), 0, 1, 0, 0)).isOne();
    assertThat(evaluate(Derivatives.of(hill, VARIABLES.get(1)), 0, 2.5, 0, 0)).isZero();
  }

  @Test
  void otherDelayedValuesAreIndependentAndJavaIsRefused() {
    assertThat(Derivatives.of(MODEL.expression("x(t - 1)"), VARIABLES.get(2)))
        .isEqualTo(Constant.ZERO);
    Expr javaRhs = new Variable(Variable.Kind.FOREIGN, 0);
    assertThatThrownBy(() -> Derivatives.of(javaRhs, Variable.TIME)).hasMessageContaining("Java");
  }
}
