package lagwise.analysis.fit.internal.objective;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.diagnostics.Diagnostic;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.internal.check.Scope;
import lagwise.models.internal.syntax.Source;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;

/**
 * What a series observes: an expression, or its change or integral over an interval.
 *
 * @param value the expression, without the {@code change} or {@code integral} around it
 */
public record Observable(String text, Kind kind, Expr value, List<Diagnostic> warnings) {
  enum Kind {
    VALUE,
    CHANGE,
    INTEGRAL
  }

  private static final Pattern WHOLE = Pattern.compile("(change|integral)\\s*\\((.*)\\)");
  private static final Pattern PART = Pattern.compile("\\b(change|integral)\\s*\\(");

  public static Observable parse(Definition definition, String text) {
    Scope scope = definition.checked().scope();
    Matcher whole = WHOLE.matcher(text);
    Kind kind = Kind.VALUE;
    String inner = text;
    if (whole.matches() && scope.find(whole.group(1)).isEmpty()) {
      kind = whole.group(1).equals("change") ? Kind.CHANGE : Kind.INTEGRAL;
      inner = whole.group(2);
    }
    Matcher part = PART.matcher(inner);
    if (part.find() && scope.find(part.group(1)).isEmpty()) {
      throw new BadInputException(
          "in '%s', %s( ) must enclose the whole observable, as in %2$s(a*X + Y)"
              .formatted(text, part.group(1)));
    }
    Scope.Reading reading = scope.expression(new Source("observable", inner));
    return new Observable(text, kind, reading.value(), Diagnostic.behind(reading.warnings()));
  }

  boolean isPerInterval() {
    return kind != Kind.VALUE;
  }
}
