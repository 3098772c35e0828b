package lagwise.bench.internal.desolve;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.kernel.spi.expr.Affine;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.Event;

/**
 * The times at which deSolve must restart, since it would step over a short pulse: those of events,
 * and of the switches that depend on the time alone.
 */
final class Restarts {
  private static final Pattern ARGUMENT = Pattern.compile("#");

  /** A C statement, with a {@code #} for each argument. */
  private record Call(String template, List<Expr> arguments) {}

  private final Set<Call> calls = new LinkedHashSet<>();

  /** Adds the events first, as the C code expects. */
  Restarts(List<Event> events, List<Expr> derivatives) {
    for (int i = 0; i < events.size(); i++) {
      addEvent(i, events.get(i));
    }
    Set<Expr> ofStates =
        Exprs.dependents(
            derivatives, node -> node.is(Variable.Kind.STATE) || Delays.readsThePast(node));
    Set<Expr> ofTime = Exprs.dependents(derivatives, Variable.TIME::equals);
    for (Expr node : Exprs.postOrder(derivatives)) {
      if (node.is(Op.PAST)) {
        Delays.constantDelay(node.argument(1))
            .ifPresent(delay -> add("allow_for_delay(#, starts_with_jump);", delay));
      } else if (ofTime.contains(node) && !ofStates.contains(node)) {
        addSwitch(node);
      }
    }
  }

  String statements(CExpressions c) {
    List<Expr> roots = new ArrayList<>();
    StringBuilder templates = new StringBuilder();
    for (Call call : calls) {
      roots.addAll(call.arguments);
      templates.append(call.template).append('\n');
    }
    return c.statements(
        roots,
        terms -> {
          Iterator<String> next = terms.iterator();
          return ARGUMENT
              .matcher(templates)
              .replaceAll(at -> Matcher.quoteReplacement(next.next()));
        });
  }

  private void add(String template, Expr... arguments) {
    calls.add(new Call(template, List.of(arguments)));
  }

  private void addEvent(int index, Event event) {
    String once = "restart_at(" + index + ", #);";
    if (event.trigger() instanceof Event.Listed listed) {
      listed.times().forEach(time -> add(once, Expr.number(time)));
    } else if (event.trigger() instanceof Event.Timed timed && timed.period().isPresent()) {
      String repeated = "restart_every(" + index + ", #, #, #);";
      add(repeated, timed.first(), timed.period().get(), timed.last());
    } else {
      add(once, ((Event.Timed) event.trigger()).first());
    }
  }

  private void addSwitch(Expr node) {
    if (node.is(Op.LESS) || node.is(Op.LESS_OR_EQUAL)) {
      addZeros(node.argument(0).minus(node.argument(1)));
    } else if (node.is(Op.SIGN)) {
      addZeros(node.argument(0));
    } else if (node.is(Op.MOD)) {
      addZeros(node);
    } else if (node.is(Op.FLOOR)) {
      addZeros(Expr.apply(Op.MOD, node.argument(0), Expr.number(1)));
    } else if (node instanceof Apply apply
        && apply.operator() instanceof TableOperator table
        && table.isSearch()) {
      for (double knot : CExpressions.knots(table)) {
        addZeros(node.argument(0).minus(knot));
      }
    }
  }

  /** Finds the zeros of a function that is linear in the time or in one remainder of it. */
  private void addZeros(Expr function) {
    Optional<Expr> remainder =
        Exprs.postOrder(List.of(function)).stream()
            .filter(node -> node.is(Op.MOD) && linear(node.argument(0)).isPresent())
            .filter(node -> !Exprs.contains(node.argument(1), Delays::isTimeVarying))
            .findFirst();
    Expr unwrapped =
        remainder
            .map(mod -> Exprs.substitute(function, Map.of(mod, mod.argument(0))))
            .orElse(function);
    Optional<Expr> zero =
        linear(unwrapped).map(line -> line.offset().negated().dividedBy(line.slope()));
    if (zero.isEmpty()) {
      add("max_step = fmin(max_step, (end - start) / 1000);");
    } else if (remainder.isEmpty()) {
      add("restart_at(NO_EVENT, #);", zero.get());
    } else {
      Expr rate = Affine.of(remainder.get().argument(0)).slope();
      Expr period = remainder.get().argument(1).dividedBy(rate).abs();
      Expr first =
          Expr.apply(Op.MOD, zero.get().minus(Variable.START), period).plus(Variable.START);
      add("restart_every(NO_EVENT, #, #, end);", first, period);
    }
  }

  private static Optional<Affine> linear(Expr function) {
    return Optional.of(Affine.of(function))
        .filter(line -> !Algebra.isZero(line.slope()))
        .filter(line -> !Exprs.contains(line.slope().plus(line.offset()), Delays::isTimeVarying));
  }
}
