package lagwise.analysis.fit.internal.objective;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.diagnostics.Diagnostic;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.spi.Definition;
import lagwise.models.spi.ParsedExpression;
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

    Matcher whole = WHOLE.matcher(text);
    Kind kind = Kind.VALUE;
    String inner = text;
    if (whole.matches() && definition.describe(whole.group(1)).isEmpty()) {
      kind = whole.group(1).equals("change") ? Kind.CHANGE : Kind.INTEGRAL;
      inner = whole.group(2);
    }
    Matcher part = PART.matcher(inner);
    if (part.find() && definition.describe(part.group(1)).isEmpty()) {
      throw new BadInputException(
          "in '%s', %s( ) must enclose the whole observable, as in %2$s(a*X + Y)"
              .formatted(text, part.group(1)));
    }
    ParsedExpression parsed = definition.parse("observable", inner);
    return new Observable(text, kind, parsed.value(), parsed.diagnostics());
  }

  boolean isPerInterval() {
    return kind != Kind.VALUE;
  }
}
