package lagwise.solver.internal.system;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Expr.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Scale;
import org.junit.jupiter.api.Test;

class LinearChainTest {
  /** An input exp(x t) comes out of a gamma delay of scale 1 multiplied by (1 + x)^-shape. */
  @Property(seed = "1", tries = 150)
  void aChainHasTheLaplaceTransformOfItsDistribution(
      @ForAll @DoubleRange(min = 0.5, max = 12) @Scale(6) double shape,
      @ForAll @IntRange(min = 3, max = 7) int digits,
      @ForAll @DoubleRange(min = 0, max = 10) double growth) {
    double rtol = Math.pow(10, -digits);
    LinearChain chain = LinearChain.within(shape, rtol).orElseThrow();
    List<Expr> outputs = new ArrayList<>();
    outputs.add(chain.addEquations(ONE, number(shape), ONE, 0, outputs::add));
    Interpreter rhs =
        new Interpreter(
            IntStream.range(0, chain.size()).mapToObj(Variable::state).toList(), outputs);
    // The system is linear and lower triangular, so solve rhs = growth * state in order.
    double[] states = new double[chain.size()];
    for (int i = 0; i < states.length; i++) {
      double atZero = rhs.evaluate(states)[i];
      states[i] = 1;
      states[i] = atZero / (growth + atZero - rhs.evaluate(states)[i]);
    }
    assertThat(rhs.evaluate(states)[states.length])
        .isCloseTo(Math.pow(1 + growth, -shape), within(rtol * (1 + 2 * growth)));
  }

  @Test
  void anIntegerShapeTakesThatManyStates() {
    assertThat(LinearChain.within(4, 1e-12).orElseThrow().size()).isEqualTo(4);
  }
}
