package lagwise.bench.internal.desolve;

import static java.util.stream.Collectors.joining;
import static lagwise.bench.internal.desolve.CExpressions.unsupported;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;

/** The part of {@code model.c} that depends on the model. */
public final class CModel {
  private final Definition definition;
  private final DelaySystem system;
  private final List<Expr> inputs;

  /** Each input's default, after those that it uses. */
  private final Map<Expr, Expr> defaults = new LinkedHashMap<>();

  /** The parameters that events assign, and those that follow them. */
  private final Set<Expr> changing = new HashSet<>();

  /** deSolve keeps the past of states only, so a delayed parameter is copied into a state. */
  private final List<Expr> copies;

  private final CExpressions c;

  /** Refuses a model that cannot be written, here or in {@link #functions}. */
  public CModel(Definition definition) {
    this.definition = definition;
    system = definition.system();
    inputs = Inputs.variables(system);
    orderDefaults();
    system
        .events()
        .forEach(event -> event.assignments().forEach(one -> changing.add(one.target())));
    changing.removeIf(target -> !target.is(Variable.Kind.PARAMETER));
    defaults.forEach(
        (input, value) -> {
          if (input.is(Variable.Kind.PARAMETER) && Exprs.contains(value, changing::contains)) {
            changing.add(input);
          }
        });
    List<Expr> all = new ArrayList<>(definition.dynamics());
    all.addAll(definition.outputs().values());
    requireSupported(all);
    copies =
        Exprs.postOrder(pushedDown(all)).stream()
            .filter(node -> node.is(Op.PAST))
            .map(node -> node.argument(0))
            .filter(changing::contains)
            .distinct()
            .toList();
    Stream<Expr> states = IntStream.range(0, system.states().size()).mapToObj(Variable::state);
    c =
        new CExpressions(
            system.parameters().size(), Stream.concat(states, copies.stream()).toList());
  }

  /** Returns the constants, and a comment that says what each index stands for. */
  public String sizes() {
    int states = system.states().size();
    return comment(definition.name())
        + lines(states, i -> comment("y[" + i + "] is " + system.states().get(i).name()))
        + lines(inputs.size(), i -> comment("p[" + i + "] is " + definition.inputName(i)))
        + "enum { STATES = %s, COPIES = %s, PARAMETERS = %s, INPUTS = PARAMETERS + STATES };\n"
            .formatted(states, copies.size(), system.parameters().size());
  }

  public String functions() {
    List<Expr> derivatives = pushedDown(system.derivatives());
    List<Expr> histories =
        new ArrayList<>(system.states().stream().map(DelaySystem.State::history).toList());
    histories.addAll(copies);
    String point = "(double t, const double *y, const double *p, double *";
    String text =
        function("void derivatives" + point + "dydt)", assign("dydt", derivatives))
            + function(
                "void outputs" + point + "out)",
                assign("out", pushedDown(definition.outputs().values())))
            + function(
                "double history(int state, double t, const double *p)",
                lines(histories.size(), i -> when("state == " + i, histories.get(i), "return "))
                    + "return NAN;\n")
            + function(
                "void apply_defaults(double *p)",
                defaults.entrySet().stream().map(this::applyDefault).collect(joining()))
            + function(
                "void copy_parameters(const double *p, double *y)",
                c.statements(
                    copies,
                    terms ->
                        lines(
                            terms.size(), i -> "y[STATES + " + i + "] = " + terms.get(i) + ";\n")))
            + function(
                "void fire(int event, double t, double *y, double *p)",
                lines(system.events().size(), this::fire))
            + function(
                "void plan_restarts(const double *p, int starts_with_jump)",
                new Restarts(system.events(), derivatives).statements(c));
    return c.tables() + text;
  }

  private void requireSupported(List<Expr> all) {
    if (system.javaRhs().isPresent()) {
      throw unsupported("equations in Java");
    }
    if (system.hasNoise()) {
      throw unsupported("noise");
    }
    if (Exprs.postOrder(all).stream().anyMatch(Delays::isDistributed)) {
      throw unsupported("a distributed delay or an integral over the past");
    }
    for (Event event : system.events()) {
      String label = " ('" + event.label() + "')";
      if (event.trigger() instanceof Event.Timed timed) {
        Expr times = timed.first().plus(timed.last()).plus(timed.period().orElse(timed.first()));
        if (Exprs.contains(times, changing::contains)) {
          throw unsupported("an event whose time another event changes" + label);
        }
      } else if (!(event.trigger() instanceof Event.Listed)) {
        throw unsupported("an event on a condition" + label);
      }
      if (event.stops() || event.once()) {
        throw unsupported("an event that stops the run or fires only once" + label);
      }
    }
  }

  private void orderDefaults() {
    Map<Expr, Expr> waiting = new LinkedHashMap<>();
    int parameters = system.parameters().size();
    for (int i = 0; i < inputs.size(); i++) {
      Double set = definition.given().get(i);
      Expr own =
          i < parameters
              ? system.parameters().get(i).defaultValue()
              : system.states().get(i - parameters).initial();
      waiting.put(inputs.get(i), set == null ? own : Expr.number(set));
    }
    while (!waiting.isEmpty()) {
      for (Expr input : List.copyOf(waiting.keySet())) {
        Expr value = Exprs.valuesOf(waiting, List.of(input)).get(0);
        if (!Exprs.contains(value, waiting::containsKey)) {
          waiting.remove(input);
          defaults.put(input, value);
        }
      }
    }
  }

  private String applyDefault(Map.Entry<Expr, Expr> entry) {
    Variable input = (Variable) entry.getKey();
    int index = input.index() + (input.is(Variable.Kind.INITIAL) ? system.parameters().size() : 0);
    return when("!given[" + index + "]", entry.getValue(), "p[" + index + "] = ");
  }

  /** An event's assignments are simultaneous. */
  private String fire(int index) {
    List<Event.Assignment> assignments = system.events().get(index).assignments();
    List<Expr> values = pushedDown(assignments.stream().map(Event.Assignment::value).toList());
    IntFunction<String> store =
        i -> {
          Variable target = assignments.get(i).target();
          String form =
              target.is(Variable.Kind.STATE)
                  ? "y[%s] = value[%s];\n"
                  : "p[%s] = value[%s], given[%1$s] = 1;\n";
          return form.formatted(target.index(), i);
        };
    String body =
        "double value["
            + (values.size() + 1)
            + "];\n"
            + assign("value", values)
            + lines(values.size(), store);
    return "if (event == " + index + ") {\n" + body.indent(2) + "}\n";
  }

  private String when(String condition, Expr value, String use) {
    String body = c.statements(List.of(value), terms -> use + terms.get(0) + ";\n");
    return "if ("
        + condition
        + ") "
        + (body.lines().count() > 1 ? "{\n" + body.indent(2) + "}\n" : body);
  }

  private String assign(String array, List<Expr> values) {
    return c.statements(
        values, terms -> lines(terms.size(), i -> array + "[" + i + "] = " + terms.get(i) + ";\n"));
  }

  private List<Expr> pushedDown(Collection<Expr> roots) {
    return Delays.pushDown(List.copyOf(roots), changing::contains);
  }

  private static String function(String signature, String body) {
    return "static " + signature + " {\n" + body.indent(2) + "}\n\n";
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(joining());
  }

  /** Keeps only characters that cannot end or continue a comment. */
  private static String comment(String text) {
    return "/* " + text.replaceAll("[^\\p{L}\\p{N} _,.\\[\\]-]", "_") + " */\n";
  }
}
