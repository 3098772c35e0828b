package lagwise.models.internal.xpp;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.diagnostics.Message;
import lagwise.models.InputTables;
import lagwise.models.internal.xpp.Entry.Kind;
import lagwise.models.spi.XppautTable;
import lagwise.solver.BadInputException;

/**
 * Translates a {@code table} into a function. XPPAUT interpolates linearly between evenly spaced
 * points, and extrapolates linearly beyond the ends.
 */
final class TableTranslator {
  private static final Pattern FORMULA =
      Pattern.compile("%\\S*+ ++(\\S++) ++(\\S++) ++(\\S++) ++(.+)");

  private final FormulaContext formulas;
  private final Entry table;
  private final Line line;
  private final String name;

  TableTranslator(FormulaContext formulas, Entry table) {
    this.formulas = formulas;
    this.table = table;
    this.line = table.line();
    this.name = formulas.names.spelling(table);
  }

  List<String> translate(InputTables files) {
    line.failIf(table.value().startsWith("@"), "@", "two-dimensional tables are not supported");
    return table.value().startsWith("%") ? ofFormula() : ofFile(files);
  }

  /** The points are computed where they are read, so that they follow changes of the parameters. */
  private List<String> ofFormula() {
    Matcher form = FORMULA.matcher(table.value());
    line.failIf(
        !form.matches(), "%", "expected points, ends and a formula, as in: table w % 51 0 1 t^2");
    int points = (int) Double.parseDouble(setting(form.group(1)));
    Term low = Term.number(setting(form.group(2)));
    Term high = Term.number(setting(form.group(3)));
    if (points < 2 || !(low.value() < high.value())) {
      throw line.error("%", "a table needs two points or more, and its lower end first");
    }
    String time = formulas.names.formalSpelling("t");
    String at = formulas.names.freshName(name + "_at");
    String joined = formulas.names.freshName(name + "_joined");
    double step = (high.value() - low.value()) / (points - 1);
    Term gridIndex = Term.name("u").apply("-", low).apply("/", Term.number(step));
    String interpolation =
        "%1$s(u, k) = (k + 1 - u)*%2$s(%3$s + k*%4$s) + (u - k)*%2$s(%3$s + (k + 1)*%4$s)";
    String lookup = "%s(u) = %s(%3$s, floor(min(max(%3$s, 0), %4$s)))";
    return List.of(
        format("%s(%s) = %s", at, time, formula(form.group(4), time)),
        format(interpolation, joined, at, low.text(), step),
        format(lookup, name, joined, gridIndex.text(), points - 2));
  }

  private String formula(String text, String time) {
    FormulaContext.Formula reading =
        new FormulaParser(formulas, line, text, Map.of("t", Term.name(time)), Map.of(), 0).parse();
    formulas.requireTimeIndependent(table, reading);
    for (Entry read : formulas.readsViaFunctions(line, reading.reads())) {
      boolean isBelow = read.line().range().start() > line.range().start();
      if (read.kind() == Kind.DERIVED || (read.kind() == Kind.TABLE && isBelow)) {
        warn(read, "before it has worked out {}, and takes 0 for it; Lagwise takes its value");
      } else if (formulas.isAssigned(read)) {
        warn(read, "once, before the run; in Lagwise it follows when a 'global' changes {}");
      }
    }
    return reading.term().text();
  }

  private void warn(Entry read, String when) {
    line.warn(read.name(), "XPPAUT fills this table " + when, Line.quote(read.name()));
  }

  private List<String> ofFile(InputTables files) {
    String file = table.value().split(" ", 2)[0].replace("\"", "");
    List<InputTables.Row> points = points(files, file);
    boolean isStepFunction = points.get(0).value() != 0;
    String rows = formulas.names.freshName(name + "_rows");
    Term low = Term.number(points.get(0).time());
    Term high = Term.number(points.get(points.size() - 1).time());
    double step = (high.value() - low.value()) / (points.size() - 1);
    Term u = Term.name("u");
    // A table of steps keeps its first value for one step below its range.
    String belowForm = isStepFunction ? "if(%1$s > -%2$s, 0, %1$s)" : "min(%s, 0)";
    String below = format(belowForm, u.apply("-", low).text(), step);
    String above = "max(" + u.apply("-", high).text() + ", 0)";
    String beyond = "%1$s*(%2$s(%4$s) - %2$s(%3$s))/%5$s";
    String left = format(beyond, below, rows, low.text(), points.get(1).time(), step);
    String right =
        format(beyond, above, rows, points.get(points.size() - 2).time(), high.text(), step);
    String inside = format("%s(min(max(u, %s), %s))", rows, low.text(), high.text());
    String source = format("\"%s\", \"%s\", \"%s\"", file, XppautTable.POINTS, XppautTable.VALUES);
    return List.of(
        format("input %s = %s(%s)", rows, isStepFunction ? "steps" : "linear", source),
        format("%s(u) = %s + %s + %s", name, inside, left, right));
  }

  private List<InputTables.Row> points(InputTables files, String file) {
    List<InputTables.Row> points;
    try {
      points = files.read(file, XppautTable.POINTS, XppautTable.STEPS);
    } catch (BadInputException e) {
      throw line.error(file, "{}", Message.from(e));
    }
    line.failIf(points.size() < 2, file, "a table needs two points or more");
    return points;
  }

  private static String format(String form, Object... parts) {
    return String.format(Locale.ROOT, form, parts);
  }

  private String setting(String text) {
    return Numerals.setting(line, text, text);
  }
}
