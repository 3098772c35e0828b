package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.models.internal.xpp.Entry.Kind;

/**
 * Translates {@code global} events. In XPPAUT an assignment sees the states assigned before it, but
 * the old parameters and fixed variables. The model language assigns all at once, so earlier values
 * are written into later ones.
 */
final class EventTranslator {
  private static final Pattern FORM =
      Pattern.compile("([-+]?[01]) ++(?:\\{([^{}]*+)}|([^{}]++)) *+\\{([^{}]*+)}");

  private static final Pattern TARGET = Pattern.compile("[{;] *+([^{;= ]++) *+=");

  private final FormulaContext formulas;
  private final Line line;
  private final Map<String, Term> states = new HashMap<>();
  private final Map<String, String> actions = new LinkedHashMap<>();
  private final List<Entry> reads = new ArrayList<>();
  private final List<Entry> changes = new ArrayList<>();

  private EventTranslator(FormulaContext formulas, Line line) {
    this.formulas = formulas;
    this.line = line;
  }

  /** Returns the keys of all that the file's events assign. */
  static Set<String> targets(List<Entry> entries) {
    Set<String> keys = new HashSet<>();
    for (Entry entry : entries) {
      if (entry.kind() == Kind.GLOBAL) {
        for (Matcher target = TARGET.matcher(entry.value()); target.find(); ) {
          keys.add(DeclaredNames.key(target.group(1)));
        }
      }
    }
    return keys;
  }

  static String translate(FormulaContext formulas, Entry global, SimultaneousEvents earlier) {
    Matcher form = FORM.matcher(global.value());
    if (!form.matches()) {
      throw global.line().error("expected an event such as: global 1 x-1 {x=0;y=y+1}");
    }
    EventTranslator event = new EventTranslator(formulas, global.line());
    String trigger =
        event.trigger(Integer.parseInt(form.group(1)), form.group(form.group(2) == null ? 3 : 2));
    for (String action : form.group(4).split(";", -1)) {
      if (!action.isBlank()) {
        event.translateAssignment(action);
      }
    }
    earlier.add(global.line(), trigger, event.reads, event.changes);
    return trigger + ": " + String.join(", ", event.actions.values());
  }

  private String trigger(int direction, String condition) {
    Term value = formulas.read(line, condition).term();
    if (direction == 0) {
      if (value.text().equals("t")) {
        return "at 0";
      }
      throw line.error(
          "0",
          "'global 0' is not supported, except as 'global 0 t': it fires only if one of XPPAUT's steps lands exactly on zero; use 1 or -1");
    }
    boolean isStep = value.precedence() == Term.Precedence.ATOM && value.text().startsWith("heav(");
    if (value.isBoolean() || isStep) {
      throw line.error(
          "the condition of a 'global' must change its sign; write x-1 in place of x>1");
    }
    return "when " + value.text() + (direction > 0 ? " > 0" : " <= 0");
  }

  private void translateAssignment(String action) {
    String[] sides = action.split("=", 2);
    String name = sides[0].strip();
    line.failIf(sides.length == 1, name, "expected an assignment such as x=0");
    FormulaContext.Formula reading =
        new FormulaParser(formulas, line, sides[1], Map.of(), states, 0).parse();
    reads.addAll(reading.reads());
    Term value = reading.term();
    String key = DeclaredNames.key(name);
    if (formulas.names.find(name).isPresent()
        || !Set.of("arret", "out_put", "no_interp").contains(key)) {
      assign(formulas.names.get(line, name), value);
    } else if (key.equals("arret") && value.value() > 0) {
      actions.put(key, "stop");
    } else {
      throw line.error(
          name,
          Line.quote(action.strip())
              + " is not supported; an event assigns states and parameters, or stops with arret=1");
    }
  }

  private void assign(Entry target, Term value) {
    if (target.kind() == Kind.STATE) {
      states.put(target.key(), value);
    } else if (target.kind() != Kind.PARAMETER) {
      String template = "an event changes states and parameters, and {} is neither";
      throw line.error(target.name(), template, Line.quote(target.name()));
    }
    changes.add(target);
    actions.put(target.key(), formulas.names.spelling(target) + " = " + value.text());
  }
}
