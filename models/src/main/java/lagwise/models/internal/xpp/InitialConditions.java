package lagwise.models.internal.xpp;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import lagwise.models.internal.xpp.Entry.Kind;

/** Translates initial values and histories. Of a state's lines of one kind, the last wins. */
final class InitialConditions {
  /** A number that runs into something other than an operator, which XPPAUT reads as 0. */
  private static final Pattern MALFORMED_NUMBER =
      Pattern.compile("(?>" + Numerals.UNSIGNED + ")[^-+*/^,)|&<>=]");

  private final FormulaContext formulas;
  private final Map<String, Entry> values = new HashMap<>();
  private final Map<String, Entry> histories = new HashMap<>();

  InitialConditions(FormulaContext formulas, List<Entry> entries) {
    this.formulas = formulas;
    for (Entry entry : entries) {
      if (entry.kind() == Kind.INIT
          || entry.kind() == Kind.HISTORY
          || entry.kind() == Kind.ARRAY_INIT) {
        add(entry);
      }
    }
    for (Entry start : values.values()) {
      if (start.kind() != Kind.ARRAY_INIT && Double.parseDouble(number(start)) != 0) {
        formulas.noteNonzeroStart(formulas.names.get(start.line(), start.name()));
      }
    }
  }

  private void add(Entry entry) {
    if (formulas.names.get(entry.line(), entry.name()).kind() != Kind.STATE) {
      throw entry.error("there is no equation for {}", Line.quote(entry.name()));
    }
    Entry earlier = values.get(entry.key());
    if (earlier == null || earlier.kind() != Kind.ARRAY_INIT || entry.kind() == Kind.ARRAY_INIT) {
      values.put(entry.key(), entry);
    }
    if (entry.kind() == Kind.HISTORY) {
      histories.put(entry.key(), entry);
    }
  }

  /**
   * Writes a state's initial value and history. Call it after all equations are translated, which
   * shows whether the state is delayed.
   */
  void write(Entry state, Translation out) {
    String name = formulas.names.spelling(state);
    boolean delayed = formulas.delayed.contains(state.key());
    Entry start = values.get(state.key());
    Entry history = histories.get(state.key());
    String value = start == null ? "0" : initialValue(start);
    if (start != null) {
      out.statement(start.line(), "init " + name + " = " + value);
    }
    if (delayed && history != null) {
      out.statement(history.line(), "history " + name + " = " + ofConstants(history));
    } else if (delayed) {
      out.statement(state.line(), "history " + name + " = 0");
      if (start != null && !isZero(value)) {
        String word = start.kind() == Kind.INIT ? "init" : "(0)";
        String template =
            "as in XPPAUT, the history of {} is 0, not its initial value; a line {}(0)=... sets both";
        start.line().warn(word, template, Line.quote(name), name);
      }
    }
  }

  private String initialValue(Entry start) {
    if (start.kind() == Kind.INIT) {
      return start.value();
    }
    String text = start.value().replace(" ", "");
    String value = start.kind() == Kind.HISTORY ? number(start) : ofConstants(start);
    String whole = text + start.line().comment();
    boolean isLost =
        start.kind() == Kind.HISTORY
            ? MALFORMED_NUMBER.matcher(whole).lookingAt()
            : text.endsWith(";") || !whole.equals(text);
    if (isLost && !isZero(value)) {
      String template =
          "XPPAUT starts {} at 0, because of what follows the value; Lagwise starts it at {}";
      start.line().warn("=", template, Line.quote(start.name()), value);
    } else if (start.kind() == Kind.HISTORY
        && (losesSign(start) || !Numerals.isNumber(text.replaceFirst(";$", "")))) {
      String template =
          "as in XPPAUT, {} starts at {}: only a plain number directly after the '=' counts, and a formula gives just the history; add an 'init' line below";
      start.line().warn("=", template, Line.quote(start.name()), value);
    }
    return value;
  }

  private static String number(Entry start) {
    return losesSign(start) ? "0" : Numerals.leading(start.value().replace(" ", ""));
  }

  /** XPPAUT sees a sign only if it is a minus that directly follows the '='. */
  private static boolean losesSign(Entry start) {
    String text = start.value().strip();
    return text.startsWith("+") || (text.startsWith("-") && !start.value().startsWith("-"));
  }

  private static boolean isZero(String value) {
    return Numerals.isNumber(value) && Double.parseDouble(value) == 0;
  }

  private String ofConstants(Entry entry) {
    FormulaContext.Formula reading =
        formulas.read(entry.line(), entry.value().replaceFirst(";$", ""));
    if (entry.kind() == Kind.HISTORY) {
      formulas.requireConstants(entry, reading);
    } else {
      formulas.requireTimeIndependent(entry, reading);
    }
    return reading.term().text();
  }
}
