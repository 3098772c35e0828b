package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import lagwise.models.internal.xpp.Entry.Kind;
import lagwise.solver.spi.system.Digraphs;

/**
 * An algebraic loop: fixed variables that are defined in terms of each other. XPPAUT makes one
 * Gauss-Seidel sweep over them at each evaluation, from the previous values, so with a small step
 * it tracks their fixed point. The translation unrolls a fixed number of sweeps from zero.
 */
final class AlgebraicLoop {
  private static final int SWEEPS = 30;
  private static final int MAX_MEMBERS = 20;

  private final FormulaContext formulas;
  private final List<Entry> members;
  private final List<String> names;

  AlgebraicLoop(FormulaContext formulas, List<Entry> entries) {
    this.formulas = formulas;
    List<Entry> fixed = entries.stream().filter(entry -> entry.kind() == Kind.FIXED).toList();
    Set<Entry> cyclic = Digraphs.onOrBetweenCycles(fixed, this::otherFixedReads);
    // A larger loop is left as it is, and the checker then refuses it.
    this.members =
        cyclic.size() > MAX_MEMBERS ? List.of() : fixed.stream().filter(cyclic::contains).toList();
    this.names = members.stream().map(formulas.names::spelling).toList();
  }

  private List<Entry> otherFixedReads(Entry entry) {
    return formulas.define(entry).reads().stream()
        .filter(read -> read.kind() == Kind.FIXED && !read.equals(entry))
        .toList();
  }

  boolean contains(Entry entry) {
    return members.contains(entry);
  }

  void write(Translation out) {
    if (members.isEmpty()) {
      return;
    }
    List<String> updates =
        names.stream().map(name -> formulas.names.freshName(name + "_from")).toList();
    for (int i = 0; i < updates.size(); i++) {
      String formula = formulas.define(members.get(i)).term().text();
      out.statement(members.get(i).line(), call(updates.get(i), names) + " = " + formula);
    }
    List<String> before = List.of();
    List<String> values = new ArrayList<>(Collections.nCopies(names.size(), "0"));
    for (int sweep = 1; sweep <= SWEEPS; sweep++) {
      before = List.copyOf(values);
      for (int i = 0; i < updates.size(); i++) {
        String value = formulas.names.freshName(names.get(i) + "_pass" + sweep);
        out.statement(members.get(i).line(), value + " = " + call(updates.get(i), values));
        values.set(i, value);
      }
    }
    writeResults(out, before, values);
  }

  /** Values that have not converged become NaN, which ends the run. */
  private void writeResults(Translation out, List<String> before, List<String> values) {
    Line first = members.get(0).line();
    List<String> margins = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      margins.add(
          "1e-12*" + values.get(i) + "^2 - (" + values.get(i) + " - " + before.get(i) + ")^2");
    }
    String check = formulas.names.freshName("nan_unless_settled");
    out.statement(first, check + " = 0*sqrt(" + String.join(" + ", margins) + ")");
    for (int i = 0; i < values.size(); i++) {
      out.statement(members.get(i).line(), names.get(i) + " = " + values.get(i) + " + " + check);
    }
    first.warn(
        members.get(0).name(),
        "{} are defined by each other: XPPAUT takes values left from the evaluation before; Lagwise repeats the lines {} times, and the run is invalid if they have not settled",
        String.join(", ", names.stream().map(Line::quote).toList()),
        SWEEPS);
  }

  private static String call(String function, List<String> arguments) {
    return function + "(" + String.join(", ", arguments) + ")";
  }
}
