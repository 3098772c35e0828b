package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lagwise.models.internal.xpp.Entry.Kind;
import lagwise.solver.BadInputException;

/** Parses statements into entries, and refuses the kinds that Lagwise does not support. */
final class EntryReader {
  static final String MAPS = "maps (difference equations) are not supported";
  static final String NAME = "[A-Za-z_][A-Za-z0-9_]*+";

  private static final String ALGEBRAIC = "algebraic equations are not supported";

  /** XPPAUT takes nearly anything for a name, such as 5HT or Na+. */
  private static final String ANY_NAME =
      "(?:" + NAME + "(?![^ =/'(),])|[A-Za-z0-9_][^ =/'(),]{1,30}+)";

  private static final Pattern INTEGRAL = Pattern.compile("(?i)\\bint *+\\{");
  private static final String VOLTERRA =
      "Volterra equations, which give a variable and not its derivative, are not supported";

  private static final Pattern COMMAND = Pattern.compile("([A-Za-z][^ =/'(]*+) ++([^=].*)");
  private static final Pattern EQUATION =
      Pattern.compile("(" + ANY_NAME + ")'(?:\\([tT]\\))?|[dD](" + ANY_NAME + ")/[dD][tT]");
  private static final Pattern CALL = Pattern.compile("(" + ANY_NAME + ")\\(([^()]*+)\\)");
  private static final Pattern PLAIN = Pattern.compile(NAME);
  private static final Pattern DEFINABLE = Pattern.compile(ANY_NAME);
  private static final Pattern ALPHANUMERIC = Pattern.compile("\\w*+");
  private static final Pattern LOST_AT_TAB = Pattern.compile("[^\\s,]\\t++[^\\s,#]");

  private final Options options;

  private final List<Entry> entries = new ArrayList<>();

  EntryReader(Options options) {
    this.options = options;
  }

  List<Entry> read(List<ArrayExpander.Member> members) {
    members.forEach(member -> statement(member.line(), member.ranged()));
    return entries;
  }

  private void statement(Line line, boolean ranged) {
    Matcher command = COMMAND.matcher(line.text());
    if (line.text().isEmpty()) {
      remark(line);
    } else if (line.text().startsWith("@")) {
      options.read(line);
      remark(line);
    } else if (command.matches()) {
      command(line, command.group(1), command.group(2));
    } else {
      definition(line, ranged);
    }
  }

  private void remark(Line line) {
    entries.add(new Entry(Kind.REMARK, line, "", line.text()));
  }

  /** XPPAUT knows a keyword by its first letter or two. */
  private void command(Line line, String word, String rest) {
    String key = DeclaredNames.key(word);
    switch (key.substring(0, Math.min(2, key.length()))) {
      case "au" -> aux(line, rest);
      case "se", "on" -> remark(line);
      case "gr" -> throw refusal(line, word, "groups are not supported");
      case "ma" -> throw refusal(line, word, "Markov processes are not supported");
      case "ta" -> table(line, rest);
      case "so" -> throw refusal(line, word, ALGEBRAIC);
      case "sp" ->
          throw refusal(
              line,
              word,
              "networks and convolutions are not supported; write them with sum and shift");
      case "ex" -> throw refusal(line, word, "calls to compiled libraries are not supported");
      default -> oneLetterCommand(line, word, rest);
    }
  }

  private void oneLetterCommand(Line line, String word, String rest) {
    switch (Character.toLowerCase(word.charAt(0))) {
      case 'p' -> settings(Kind.PARAMETER, line, rest);
      case 'n' -> settings(Kind.NUMBER, line, rest);
      case 'i' -> {
        if (LOST_AT_TAB.matcher(line.original()).find()) {
          line.warn(
              word,
              "XPPAUT drops a value that follows a tab with no blank or comma; Lagwise uses it");
        }
        settings(Kind.INIT, line, rest);
      }
      case 'g' -> entries.add(new Entry(Kind.GLOBAL, line, "", rest));
      case 'b' -> {
        line.warn(
            word,
            "this boundary condition is ignored, as it is when XPPAUT integrates from the initial values");
        remark(line);
      }
      case 'w' -> noises(line, rest);
      case 'v' -> throw refusal(line, word, VOLTERRA);
      case 'o' -> throw refusal(line, word, "option files are not supported; use '@' lines");
      default -> throw line.error(word, "unknown statement " + Line.quote(word));
    }
  }

  private static BadInputException refusal(Line line, String word, String why) {
    return line.error(word, Line.quote(word) + ": " + why);
  }

  private void settings(Kind kind, Line line, String list) {
    String tight = list.replaceAll(" ++", " ").replace(" =", "=").replace("= ", "=");
    for (String item : tight.split("[ ,]+", -1)) {
      String[] sides = item.split("=", 2);
      if (sides.length == 1 && !item.isEmpty() && !PLAIN.matcher(item).matches()) {
        line.warn(item, "{} sets nothing, and is skipped", Line.quote(item));
      } else if (kind != Kind.INIT && sides[0].endsWith("(0)")) {
        line.warn(sides[0], "as in XPPAUT, this sets no initial value; use 'init'");
      } else if (!item.isEmpty()) {
        String name = name(line, sides[0]);
        String value = sides.length == 1 ? "0" : Numerals.setting(line, name, sides[1]);
        entries.add(new Entry(kind, line, name, value));
      }
    }
  }

  /** XPPAUT reads them as parameters, and overwrites any value that they are given. */
  private void noises(Line line, String list) {
    for (String item : list.replaceAll(" *+= *+[^ ,]*+", "").split("[ ,]+", -1)) {
      if (!item.isEmpty()) {
        entries.add(new Entry(Kind.NOISE, line, name(line, item), ""));
      }
    }
  }

  private void table(Line line, String rest) {
    String[] parts = rest.split(" ++", 2);
    line.failIf(parts.length == 1, "expected a name and a file or formula, as in: table w w.tab");
    entries.add(new Entry(Kind.TABLE, line, name(line, parts[0]), List.of("t"), parts[1]));
  }

  private void aux(Line line, String rest) {
    String[] sides = rest.split("=", 2);
    line.failIf(sides.length == 1, "expected a name, '=' and a formula, as in: aux z=x+y");
    entries.add(new Entry(Kind.AUX, line, sides[0].strip(), sides[1]));
  }

  private void definition(Line line, boolean ranged) {
    String[] sides = line.text().split("=", 2);
    line.failIf(sides.length == 1, "expected a statement, such as x'=-x or par a=1");
    String left = sides[0].strip();
    Matcher equation = EQUATION.matcher(left);
    Matcher call = CALL.matcher(left);
    if (left.equals("0")) {
      throw line.error("'0=': " + ALGEBRAIC);
    } else if (equation.matches()) {
      String name = name(line, equation.group(left.contains("'") ? 1 : 2));
      entries.add(new Entry(Kind.STATE, line, name, sides[1]));
    } else if (call.matches() && INTEGRAL.matcher(sides[1]).find()) {
      throw refusal(line, "int", "a function cannot hold it, and " + VOLTERRA);
    } else if (call.matches()) {
      call(line, name(line, call.group(1)), call.group(2).replace(" ", ""), sides[1], ranged);
    } else if (left.startsWith("!")) {
      entries.add(new Entry(Kind.DERIVED, line, name(line, left.substring(1)), sides[1]));
    } else {
      entries.add(new Entry(Kind.FIXED, line, name(line, left), sides[1]));
    }
  }

  private void call(Line line, String name, String inside, String formula, boolean ranged) {
    if (inside.equalsIgnoreCase("t+1")) {
      throw refusal(line, name + "(t+1)", MAPS);
    } else if (inside.equals("0")) {
      entries.add(new Entry(ranged ? Kind.ARRAY_INIT : Kind.HISTORY, line, name, formula));
    } else {
      List<String> formals =
          Stream.of(inside.split(",", -1)).map(each -> plainName(line, each)).toList();
      entries.add(new Entry(Kind.FUNCTION, line, name, formals, formula));
    }
  }

  private String name(Line line, String text) {
    if (!DEFINABLE.matcher(text).matches() || Numerals.isNumber(text)) {
      return plainName(line, text);
    }
    if (!ALPHANUMERIC.matcher(text).matches()) {
      line.warn(text, "XPPAUT takes all of {} for one name, as does Lagwise", Line.quote(text));
    }
    return text;
  }

  private static String plainName(Line line, String text) {
    if (!PLAIN.matcher(text).matches()) {
      throw line.error(text, Line.quote(text) + " is not a name; use letters, digits and '_'");
    }
    return text;
  }
}
