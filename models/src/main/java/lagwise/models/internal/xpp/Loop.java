package lagwise.models.internal.xpp;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.models.internal.xpp.Entry.Kind;
import lagwise.models.internal.xpp.text.Line;

/**
 * The fixed variables that are defined by each other. XPPAUT goes through them once at each
 * evaluation, from the values of the last, so with a fine step it follows their common solution.
 * The translation finds that by going through them many times.
 */
final class Loop {
  private static final int PASSES = 30;
  private static final int MAX_MEMBERS = 20;

  private final Formulas formulas;
  private final List<Entry> members;
  private final List<String> names;

  Loop(Formulas formulas, List<Entry> entries) {
    this.formulas = formulas;
    List<Entry> fixed = entries.stream().filter(entry -> entry.kind() == Kind.FIXED).toList();
    Map<String, Set<String>> reads = new HashMap<>();
    Map<String, Set<String>> readers = new HashMap<>();
    for (Entry entry : fixed) {
      for (Entry read : formulas.define(entry).reads()) {
        if (read.kind() == Kind.FIXED && !read.key().equals(entry.key())) {
          reads.computeIfAbsent(entry.key(), none -> new HashSet<>()).add(read.key());
          readers.computeIfAbsent(read.key(), none -> new HashSet<>()).add(entry.key());
        }
      }
    }
    Set<String> keys = leadingToCycles(reads, readers);
    keys.retainAll(leadingToCycles(readers, reads));
    // The checker refuses what is left as a cycle.
    this.members =
        keys.size() > MAX_MEMBERS
            ? List.of()
            : fixed.stream().filter(entry -> keys.contains(entry.key())).toList();
    this.names = members.stream().map(formulas.names::spelling).toList();
  }

  /** Returns the nodes that are left when dead ends are taken away, again and again. */
  private static Set<String> leadingToCycles(
      Map<String, Set<String>> onward, Map<String, Set<String>> back) {
    Map<String, Integer> exits = new HashMap<>();
    onward.forEach((key, next) -> exits.put(key, next.size()));
    Deque<String> dead = new ArrayDeque<>(back.keySet());
    dead.removeIf(exits::containsKey);
    while (!dead.isEmpty()) {
      for (String key : back.getOrDefault(dead.pop(), Set.of())) {
        if (exits.merge(key, -1, Integer::sum) == 0) {
          exits.remove(key);
          dead.push(key);
        }
      }
    }
    return new HashSet<>(exits.keySet());
  }

  boolean contains(Entry entry) {
    return members.contains(entry);
  }

  void write(Translation out) {
    if (members.isEmpty()) {
      return;
    }
    List<String> rules = names.stream().map(name -> formulas.names.invent(name + "_from")).toList();
    for (int i = 0; i < rules.size(); i++) {
      String formula = formulas.define(members.get(i)).term().text();
      out.statement(members.get(i).line(), call(rules.get(i), names) + " = " + formula);
    }
    List<String> before = List.of();
    List<String> values = new ArrayList<>(Collections.nCopies(names.size(), "0"));
    for (int pass = 1; pass <= PASSES; pass++) {
      before = List.copyOf(values);
      for (int i = 0; i < rules.size(); i++) {
        String value = formulas.names.invent(names.get(i) + "_pass" + pass);
        out.statement(members.get(i).line(), value + " = " + call(rules.get(i), values));
        values.set(i, value);
      }
    }
    writeResults(out, before, values);
  }

  /** Values that have not settled become NaN, which ends the run. */
  private void writeResults(Translation out, List<String> before, List<String> values) {
    Line first = members.get(0).line();
    List<String> margins = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      margins.add(
          "1e-12*" + values.get(i) + "^2 - (" + values.get(i) + " - " + before.get(i) + ")^2");
    }
    String check = formulas.names.invent("nan_unless_settled");
    out.statement(first, check + " = 0*sqrt(" + String.join(" + ", margins) + ")");
    for (int i = 0; i < values.size(); i++) {
      out.statement(members.get(i).line(), names.get(i) + " = " + values.get(i) + " + " + check);
    }
    formulas.warnings.add(
        first,
        members.get(0).name(),
        String.join(", ", names.stream().map(Line::quote).toList())
            + " are defined by each other: XPPAUT takes values left from the evaluation before; Lagwise repeats the lines "
            + PASSES
            + " times, and the run is invalid if they have not settled");
  }

  private static String call(String function, List<String> arguments) {
    return function + "(" + String.join(", ", arguments) + ")";
  }
}
