package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.models.internal.xpp.Entry.Kind;

/**
 * Warns of events whose result differs from XPPAUT's if they fire simultaneously. XPPAUT updates
 * parameters and fixed variables after all such events, and Lagwise after each.
 */
final class SimultaneousEvents {
  private static final Pattern AT_NUMBER =
      Pattern.compile("when t - (" + Numerals.UNSIGNED + ") > 0");

  /** An event. Its time is NaN unless a plain number; its crossing omits the direction. */
  private record Global(
      Line line,
      String trigger,
      double time,
      String crossing,
      List<Entry> reads,
      List<Entry> changes) {
    boolean mayCoincide(Global other) {
      if (time == 0 || other.time == 0 || (!Double.isNaN(time) && !Double.isNaN(other.time))) {
        return time == other.time;
      }
      return !crossing.equals(other.crossing) || trigger.equals(other.trigger);
    }
  }

  private final FormulaContext formulas;
  private final List<Global> globals = new ArrayList<>();

  SimultaneousEvents(FormulaContext formulas) {
    this.formulas = formulas;
  }

  void add(Line line, String trigger, List<Entry> reads, List<Entry> changes) {
    Matcher timed = AT_NUMBER.matcher(trigger);
    double otherwise = trigger.equals("at 0") ? 0 : Double.NaN;
    double time = timed.matches() ? Double.parseDouble(timed.group(1)) : otherwise;
    String crossing = trigger.replaceFirst(" (>|<=) 0$", "");
    globals.add(new Global(line, trigger, time, crossing, reads, changes));
  }

  /** Checks all events. Every definition must have been translated. */
  void warn() {
    Map<String, List<Global>> changers = new HashMap<>();
    for (Global global : globals) {
      for (Entry read : oldValues(global)) {
        changers.getOrDefault(read.key(), List.of()).stream()
            .filter(global::mayCoincide)
            .findFirst()
            .ifPresent(earlier -> warn(earlier, global, read));
      }
      for (Entry changed : global.changes) {
        changers.computeIfAbsent(changed.key(), none -> new ArrayList<>()).add(global);
      }
    }
  }

  /** Returns the definitions whose values from before the events an event reads in XPPAUT. */
  private List<Entry> oldValues(Global global) {
    List<Entry> indirect =
        formulas.readsViaFunctions(global.line, global.reads).stream()
            .filter(read -> read.kind() != Kind.STATE && read.kind() != Kind.FUNCTION)
            .toList();
    return formulas.transitiveReads(global.line, indirect, Kind.FORMULAS);
  }

  private void warn(Global earlier, Global later, Entry read) {
    String template =
        "if this fires at the same moment as the 'global' on line {}, it sees the new {} in Lagwise, but the old one in XPPAUT";
    later.line.warn("global", template, earlier.line.range().line(), Line.quote(read.name()));
  }
}
