package lagwise.solver.internal.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.SolverSettings;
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
    Expr x = Variable.state(0);
    Expr cubic = x.minus(first).times(x.minus(second)).times(x.minus(third));
    Event event = new Event("root", new Event.Crossing(cubic, direction), List.of(), false, false);
    Trace trace =
        new Trace(
            Trace.system(List.of(event), Trace.state(Constant.ONE, Constant.ZERO)),
            SolverSettings.defaults(),
            10);
    double[] expected =
        switch (direction) {
          case RISING -> new double[] {first, third};
          case FALLING -> new double[] {second};
          case EITHER -> new double[] {first, second, third};
        };
    assertThat(trace.firings.stream().mapToDouble(time -> time).toArray())
        .containsExactly(expected, within(1e-11));
  }
}
