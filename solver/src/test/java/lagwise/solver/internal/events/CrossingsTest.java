package lagwise.solver.internal.events;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.step.Trace;
import lagwise.solver.spi.system.Event;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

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
}
