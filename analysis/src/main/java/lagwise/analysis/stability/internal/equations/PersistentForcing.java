package lagwise.analysis.stability.internal.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lagwise.diagnostics.Message;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.models.spi.Inputs;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;

/** Finds what keeps a model changing after a snapshot's time. A single switch does not count. */
final class PersistentForcing {
  private final Snapshot snapshot;
  private final DelaySystem system;
  private final List<Expr> inputs;
  private final List<Event> events;
  private final int[] remainingFirings;

  /** The inputs that a scan varies, or whose values follow from those. */
  private final Set<Expr> varied;

  /** The inputs that a later event may set, or whose values follow from those. */
  private final Set<Expr> setByEvents;

  PersistentForcing(Snapshot snapshot, DelaySystem system, int[] scanned) {
    this.snapshot = snapshot;
    this.system = system;
    inputs = Inputs.variables(system);
    events = system.events().stream().filter(event -> !event.assignments().isEmpty()).toList();
    remainingFirings = snapshot.remainingFirings(events);
    varied =
        withDependents(Arrays.stream(scanned).mapToObj(inputs::get).collect(Collectors.toSet()));
    Set<Expr> targets = new HashSet<>();
    for (int i = 0; i < events.size(); i++) {
      boolean mayFire = remainingFirings[i] > 0 || timingReads(events.get(i), varied);
      for (Event.Assignment assignment : events.get(i).assignments()) {
        boolean setsInput = inputs.contains(assignment.target());
        if (setsInput && mayFire) {
          targets.add(assignment.target());
        } else if (setsInput && Exprs.contains(assignment.value(), varied::contains)) {
          varied.addAll(withDependents(Set.of(assignment.target())));
        }
      }
    }
    setByEvents = withDependents(targets);
  }

  /** Returns the first such event or equation, worded as the subject of a sentence. */
  Optional<Message> find() {
    Map<Expr, Expr> known = snapshot.knownValues();
    known.keySet().removeAll(varied);
    known.keySet().removeAll(setByEvents);
    for (int i = 0; i < events.size(); i++) {
      Event event = events.get(i);
      if (hasEffect(event, known) && mayRepeat(event, remainingFirings[i])) {
        return Optional.of(Message.of("the model, by its event '{event}',", event.label()));
      }
    }
    List<TimeDependence> rows = TimeDependence.of(system.derivatives(), known, snapshot.time);
    return IntStream.range(0, rows.size())
        .filter(row -> rows.get(row) != TimeDependence.PIECEWISE_CONSTANT)
        .mapToObj(row -> Message.of("the equation of {state}", system.states().get(row).name()))
        .findFirst();
  }

  /** An event whose time is set by an event may be rescheduled any number of times. */
  private boolean mayRepeat(Event event, int firings) {
    boolean hasPeriod = event.trigger() instanceof Event.Timed timed && timed.period().isPresent();
    return !event.once()
        && (firings > 1
            || timingReads(event, setByEvents)
            || (hasPeriod && timingReads(event, varied)));
  }

  private static boolean timingReads(Event event, Set<Expr> inputs) {
    return Snapshot.timing(event).stream().anyMatch(part -> Exprs.contains(part, inputs::contains));
  }

  private static boolean hasEffect(Event event, Map<Expr, Expr> known) {
    UnaryOperator<Expr> simplify =
        value -> Exprs.rewrite(Exprs.substitute(value, known), Snapshot::simplified);
    return event.assignments().stream()
        .anyMatch(one -> !simplify.apply(one.value()).equals(one.target()));
  }

  /** Adds the inputs that are defined by these. */
  private Set<Expr> withDependents(Set<Expr> sources) {
    List<Expr> defaults = new ArrayList<>();
    system.parameters().forEach(parameter -> defaults.add(parameter.defaultValue()));
    system.states().forEach(state -> defaults.add(state.initial()));
    Set<Expr> all = new HashSet<>(sources);
    for (boolean hasGrown = !all.isEmpty(); hasGrown; ) {
      hasGrown = false;
      Set<Expr> reached = Exprs.dependents(defaults, all::contains);
      for (int i = 0; i < inputs.size(); i++) {
        hasGrown |= reached.contains(defaults.get(i)) && all.add(inputs.get(i));
      }
    }
    return all;
  }
}
