package lagwise.models.internal.xpp;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.models.internal.xpp.Entry.Kind;

/** Initial values and histories. Several lines may speak of one state; the last of a kind wins. */
final class Starts {
  private final Formulas formulas;
  private final Map<String, Entry> values = new HashMap<>();
  private final Map<String, Entry> histories = new HashMap<>();

  Starts(Formulas formulas, List<Entry> entries) {
    this.formulas = formulas;
    for (Entry entry : entries) {
      if (entry.kind() == Kind.INIT
          || entry.kind() == Kind.HISTORY
          || entry.kind() == Kind.ARRAY_INIT) {
        add(entry);
      }
    }
  }

  private void add(Entry entry) {
    if (formulas.names.get(entry.line(), entry.name()).kind() != Kind.STATE) {
      throw entry
          .line()
          .error(entry.name(), "there is no equation for " + Line.quote(entry.name()));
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
   * Writes a state's start. Only once all equations are translated is it known if it is delayed.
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
      if (start != null && !(Numerals.isNumber(value) && Double.parseDouble(value) == 0)) {
        formulas.warnings.add(
            start.line(),
            start.kind() == Kind.INIT ? "init" : "(0)",
            "as in XPPAUT, the history of "
                + Line.quote(name)
                + " is 0, not its initial value; a line "
                + name
                + "(0)=... sets both");
      }
    }
  }

  private String initialValue(Entry start) {
    if (start.kind() != Kind.HISTORY) {
      return start.kind() == Kind.INIT ? start.value() : ofConstants(start);
    }
    // XPPAUT sees a sign only if it is a minus that directly follows the '='.
    String text = start.value().replace(" ", "");
    boolean signLost =
        text.startsWith("+") || (text.startsWith("-") && !start.value().startsWith("-"));
    String number = signLost ? "0" : Numerals.leading(text);
    if (signLost || !Numerals.isNumber(text)) {
      formulas.warnings.add(
          start.line(),
          "=",
          "as in XPPAUT, "
              + Line.quote(start.name())
              + " starts at "
              + number
              + ": only a plain number directly after the '=' counts, and a formula gives just the history; add an 'init' line below");
    }
    return number;
  }

  private String ofConstants(Entry entry) {
    Formulas.Reading reading = formulas.read(entry.line(), entry.value());
    if (entry.kind() == Kind.HISTORY) {
      formulas.requireConstants(entry, reading);
    } else {
      formulas.requireTimeless(entry, reading);
    }
    return reading.term().text();
  }
}
