package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.syntax.Characters;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.SourceMap;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.SolverSettings;

/** Writes a finished {@link FlatModel} as text, in sections, with the SBML names as comments. */
final class ModelWriter {
  private static final int MAX_LABEL = 200;

  private final FlatModel model;
  private final InitialValues initials;
  private final Names names;
  private final FormulaPrinter printer;
  private final StringBuilder text = new StringBuilder();
  private final List<Token> origins = new ArrayList<>();
  private final XmlElement main;

  /** The element that the next line comes from. */
  private XmlElement origin;

  /** The heading of the section, until its first statement is written. */
  private String heading = "";

  private ModelWriter(FlatModel model, InitialValues initials, XmlElement main) {
    this.model = model;
    this.initials = initials;
    this.main = main;
    origin = main;
    names = new Names(model);
    printer = new FormulaPrinter(model, names, this::statement);
  }

  /** Returns the translation, whose messages point into the SBML file. */
  static Source write(FlatModel model, InitialValues initials, XmlElement main) {
    ModelWriter writer = new ModelWriter(model, initials, main);
    writer.writeSections();
    SourceMap map = new SourceMap(main.file, List.copyOf(writer.origins));
    return new Source(main.file.name(), writer.text.toString(), Optional.of(map));
  }

  private void writeSections() {
    String title = oneLine(main.optional(main.optional("name").isEmpty() ? "id" : "name"));
    line("# " + (title.isEmpty() ? "An SBML model" : title));
    section(
        "Compartments",
        one -> isParameter(one) && one.kind == Quantity.Kind.COMPARTMENT,
        this::parameter);
    section(
        "Parameters",
        one -> isParameter(one) && one.kind != Quantity.Kind.COMPARTMENT,
        this::parameter);
    section(
        "Rules",
        one ->
            one.rule != null
                && one.kind != Quantity.Kind.REACTION
                && one.kind != Quantity.Kind.COLUMN,
        this::rule);
    section("Reactions", one -> one.kind == Quantity.Kind.REACTION, this::rule);
    section("Equations", initials::isState, this::equation);
    if (model.quantities.stream().noneMatch(initials::isState)) {
      statement(names.unused("elapsed") + "' = 1  # the time, since a model needs an equation");
    }
    section("Initial values", initials::isState, this::initialValue);
    heading = "Events";
    model.events.forEach(this::event);
    section("Further columns", this::isOutput, one -> statement("output " + names.of(one)));
    section(
        "Columns on request",
        one -> one.kind == Quantity.Kind.COLUMN && names.of(one).equals(one.id),
        this::rule);
    long decades = Math.round(Math.floor(StrictMath.log10(initials.scale())));
    if (decades < 0) {
      heading = "The absolute tolerance, scaled to the smallest initial value";
      statement(
          "atol 1e" + (decades + Math.round(StrictMath.log10(SolverSettings.defaults().atol()))));
    }
  }

  private void section(String title, Predicate<Quantity> belongs, Consumer<Quantity> write) {
    heading = title;
    for (Quantity one : model.quantities) {
      if (belongs.test(one)) {
        origin = one.component.origin();
        write.accept(one);
      }
    }
  }

  private boolean isParameter(Quantity one) {
    return one.rule == null && !initials.isState(one);
  }

  /** The columns are the species, and whatever else of the file can change. */
  private boolean isOutput(Quantity one) {
    return !initials.isState(one)
        && switch (one.kind) {
          case SPECIES -> true;
          case COMPARTMENT, PARAMETER -> one.rule != null || one.isSetByEvent;
          default -> false;
        };
  }

  private void parameter(Quantity one) {
    Expr value = initials.formula(one);
    // A parameter of the language must be finite, so any other number becomes a named expression.
    boolean isFinite = !(value instanceof Constant constant) || Double.isFinite(constant.value());
    declare(isFinite || one.isSetByEvent ? "param " : "", one, " = ", value);
  }

  private void rule(Quantity one) {
    declare("", one, " = ", Objects.requireNonNull(one.rule));
  }

  private void equation(Quantity one) {
    declare("", one, "' = ", Objects.requireNonNullElse(one.derivative, Constant.ZERO));
  }

  private void declare(String keyword, Quantity one, String operator, Expr value) {
    String name = names.of(one);
    String label = one.label.equals(name) ? "" : one.label;
    statement(keyword + name + operator + printer.print(value) + comment(label));
  }

  private void initialValue(Quantity one) {
    Expr value = initials.formula(one);
    String keyword = Exprs.contains(value, Variable.TIME::equals) ? "history " : "init ";
    statement(keyword + names.of(one) + " = " + printer.print(value));
  }

  private void event(SbmlEvent event) {
    origin = event.component().origin();
    List<String> assignments = new ArrayList<>();
    event
        .assignments()
        .forEach((one, value) -> assignments.add(names.of(one) + " = " + printer.print(value)));
    XmlElement element = event.component().element;
    statement(
        "whenever "
            + printer.print(event.trigger())
            + event.delay().map(delay -> " after " + printer.print(delay)).orElse("")
            + event.priority().map(rank -> " priority " + printer.print(rank)).orElse("")
            + (event.firesInitially() ? " initially" : "")
            + (event.isPersistent() ? "" : " cancellable")
            + ": "
            + String.join(", ", assignments)
            + comment(element.optional(element.has("name") ? "name" : "id")));
  }

  private static String comment(String label) {
    String shown = oneLine(label);
    return shown.isEmpty() ? "" : "  # " + shown;
  }

  /** A name must not be able to end its comment. */
  private static String oneLine(String label) {
    StringBuilder shown = new StringBuilder();
    label
        .codePoints()
        .limit(MAX_LABEL)
        .map(c -> Character.isISOControl(c) || Characters.endsLine(c) ? ' ' : c)
        .forEach(shown::appendCodePoint);
    return shown.toString().strip();
  }

  private void statement(String statement) {
    if (!heading.isEmpty()) {
      line("");
      line("# " + heading);
      heading = "";
    }
    line(statement);
  }

  private void line(String line) {
    origins.add(origin.startTag);
    if (text.append(line).append('\n').length() > Limits.CHARACTERS) {
      throw origin.error("translated, the text is longer than the limit of 1,000,000 characters");
    }
  }
}
