package lagwise.solver.internal.events;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.step.Trace;
import lagwise.solver.spi.system.Event;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CrossingsTest {
  /** The state is the time, so steps grow long, and several crossings fall into one. */
  @Property(seed = "6", tries = 40)
  void eventsFireAtTheRootsOfACubic(@ForAll long seed, @ForAll Event.Direction direction) {
    SplittableRandom random = new SplittableRandom(seed);
    double first = random.nextDouble(1, 4);
    double second = first + Math.pow(10, random.nextDouble(-3, 0.3));
    double third = random.nextDouble(8, 9.5);

    Expr cubic = Y.minus(first).times(Y.minus(second)).times(Y.minus(third));

    Trace trace = new Trace(Problem.of(ONE).on(new Event.Crossing(cubic, direction)), DEFAULT, 10);
    double[] expected =
        switch (direction) {
          case RISING -> new double[] {first, third};
          case FALLING -> new double[] {second};
          case EITHER -> new double[] {first, second, third};
        };
    assertThat(trace.eventTimes.stream().mapToDouble(time -> time).toArray())
        .containsExactly(expected, within(1e-11));
  }

  @Test
  void eachOfManyEventsFiresAtItsOwnTime() {
    // v' = a - v reaches 1 from 0 after log(a/(a - 1)). The rates are equal in pairs.
    int count = 60;
    IntToDoubleFunction rate = i -> 1.5 + Math.sqrt(Math.floorDiv(i, 2)) / 100;
    Problem problem =
        Problem.of(count, i -> Expr.number(rate.applyAsDouble(i)).minus(Variable.state(i)));
    List<Double> expected = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      problem.when(Variable.state(i).above(ONE), Problem.set(Variable.state(i), 0));
      double period = Math.log(rate.applyAsDouble(i) / (rate.applyAsDouble(i) - 1));
      expected.addAll(List.of(period, 2 * period));
    }
    Collections.sort(expected);
    assertThat(problem.solve(2.5, Problem.TIGHT).eventTimes())
        .zipSatisfy(expected, (time, exact) -> assertThat(time).isCloseTo(exact, within(1e-9)));
  }
}
