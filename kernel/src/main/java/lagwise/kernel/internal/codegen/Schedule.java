package lagwise.kernel.internal.codegen;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Elementary;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import org.jspecify.annotations.Nullable;

/**
 * Orders a program's work and cuts it into parts, each short enough to be one well-compiled method.
 * A value that crosses from one part to another is read back from the row that it was stored in, or
 * else travels through a scratch row.
 */
final class Schedule {
  /** From 140 to 200 vector calls on, by their kind, C2 stops inlining and allocates vectors. */
  private static final int VECTOR_BUDGET = 135;

  private static final int REINTERPRETATION = 4;

  /** Two lanes are swapped by reading each and writing each. */
  private static final int TWO_LANE_SWAP = 4;

  /** Keeps a method below the 8,000 bytes past which HotSpot never compiles it. */
  private static final int SCALAR_BUDGET = 300;

  /** One piece of work. */
  sealed interface Task {
    Expr value();
  }

  record Compute(Expr value) implements Task {}

  record Store(Variable row, Expr value) implements Task {}

  record Flag(int index, Expr value) implements Task {}

  /** Writes a record's field, or the line of one lane that begins with it. */
  record Write(RecordOperator place, Expr value) implements Task {}

  /** The tasks of one method. */
  record Part(boolean vector, List<Task> tasks) {}

  private final List<Part> parts = new ArrayList<>();
  private final Map<Expr, Integer> scratchRows = new HashMap<>();
  private final Map<Expr, Variable> storedRows = new HashMap<>();
  private int scratchRowCount;

  /** Plans for vectors of a width, which is 1 for scalar code. */
  Schedule(Program source, int width) {
    List<Expr> roots = Exprs.rewrite(source.roots(), Elementary::expand);
    Program program =
        source.withRoots(
            width == 1 ? roots : Exprs.rewrite(roots, node -> Transposes.read(node, width)));
    cut(tasks(program, writes(program, width)), width > 1, program.sweep() > 1);
    connectParts(program.shifts().isEmpty());
  }

  List<Part> parts() {
    return parts;
  }

  /** Returns the scratch row in which later parts find a value, if they do. */
  @Nullable Integer scratchRow(Expr value) {
    return scratchRows.get(value);
  }

  /** Returns the row of the tile in which later parts find a value, if they do. */
  @Nullable Variable storedRow(Expr value) {
    return storedRows.get(value);
  }

  int scratchRowCount() {
    return scratchRowCount;
  }

  private static List<Write> writes(Program program, int width) {
    RecordOperator.Kind kind = width == 1 ? RecordOperator.Kind.FIELD : RecordOperator.Kind.LINE;
    List<Write> writes = new ArrayList<>();
    for (int field = 0; field < program.fields().size(); field += width) {
      List<Expr> lines = Transposes.lines(program.fields().subList(field, field + width));
      for (int lane = 0; lane < width; lane++) {
        writes.add(
            new Write(
                new RecordOperator(kind, program.fieldsAddress(), field, lane), lines.get(lane)));
      }
    }
    return writes;
  }

  /** Stores each value at once, unless the row it overwrites has yet to be read. */
  private static List<Task> tasks(Program program, List<Write> writes) {
    List<Expr> roots = new ArrayList<>(writes.stream().map(Write::value).toList());
    roots.addAll(program.roots());
    List<Expr> order = Exprs.postOrder(roots);
    Map<Integer, Integer> lastUseAsAddress = new HashMap<>();
    Map<Expr, Integer> position = new HashMap<>();
    List<List<Task>> byPosition = new ArrayList<>();
    for (Expr node : order) {
      position.put(node, position.size());
      if (node instanceof Apply apply
          && apply.operator() instanceof RecordOperator read
          && apply.arguments().isEmpty()) {
        lastUseAsAddress.put(read.row(), byPosition.size());
      }
      List<Task> tasks = new ArrayList<>();
      // Constants and rows that stay as they are can be loaded wherever they are needed.
      if (node instanceof Apply || program.stores().containsKey(node)) {
        tasks.add(new Compute(node));
      }
      byPosition.add(tasks);
    }
    for (Write write : writes) {
      int ready = position.getOrDefault(write.value, 0);
      byPosition.get(ready).add(write);
      lastUseAsAddress.merge(write.place.row(), ready, Math::max);
    }
    program
        .stores()
        .forEach(
            (row, value) -> {
              int ready = Math.max(position.getOrDefault(value, 0), position.getOrDefault(row, 0));
              byPosition
                  .get(Math.max(ready, lastUseAsAddress.getOrDefault(row.index(), 0)))
                  .add(new Store(row, value));
            });
    for (int i = 0; i < program.flags().size(); i++) {
      Expr flag = program.flags().get(i);
      byPosition.get(position.getOrDefault(flag, 0)).add(new Flag(i, flag));
    }
    List<Task> all = new ArrayList<>();
    byPosition.forEach(all::addAll);
    return all;
  }

  private void cut(List<Task> tasks, boolean vector, boolean whole) {
    Set<Expr> atHand = new HashSet<>();
    int cost = 0;
    for (Task task : tasks) {
      Part last = parts.isEmpty() ? null : parts.get(parts.size() - 1);
      boolean inVectors = vector && !(task instanceof Compute && Emitter.isCall(task.value()));
      int budget = inVectors ? VECTOR_BUDGET : SCALAR_BUDGET;
      if (last == null || last.vector != inVectors || (cost > budget && !whole)) {
        last = new Part(inVectors, new ArrayList<>());
        parts.add(last);
        atHand.clear();
        cost = 0;
      }
      last.tasks.add(task);
      cost += cost(task);
      for (Expr operand : operands(task)) {
        cost += atHand.add(operand) ? 1 : 0;
      }
      atHand.add(task.value());
    }
  }

  /** Bits are reached through a reinterpretation, which expands to much more than other calls. */
  static int cost(Task task) {
    if (task instanceof Flag) {
      return 8 + REINTERPRETATION;
    }
    if (task instanceof Compute
        && task.value() instanceof Apply apply
        && Transposes.swapsTwoLanes(apply.operator())) {
      return TWO_LANE_SWAP;
    }
    return task instanceof Compute && Emitter.Shape.of(task.value()) == Emitter.Shape.BITS
        ? 2 * REINTERPRETATION
        : 1;
  }

  /** Finds a way for each value to the later parts that need it. Shifted rows may overlap. */
  private void connectParts(boolean rowsAreDistinct) {
    Map<Expr, Integer> computedIn = new HashMap<>();
    Map<Expr, Variable> stored = new HashMap<>();
    Map<Expr, Integer> lastNeededIn = new HashMap<>();
    for (int part = 0; part < parts.size(); part++) {
      for (Task task : parts.get(part).tasks) {
        for (Expr operand : operands(task)) {
          if (computedIn.getOrDefault(operand, part) == part) {
            continue;
          }
          Variable row = stored.get(operand);
          if (row != null && !lastNeededIn.containsKey(operand)) {
            storedRows.put(operand, row);
          } else {
            lastNeededIn.put(operand, part);
          }
        }
        if (task instanceof Compute) {
          computedIn.put(task.value(), part);
        } else if (rowsAreDistinct
            && task instanceof Store store
            && store.row.kind() == Variable.Kind.ROW) {
          stored.putIfAbsent(store.value, store.row);
        }
      }
    }
    assignScratch(lastNeededIn);
  }

  /** A scratch row is used again once no part needs its value, so that few stay in the cache. */
  private void assignScratch(Map<Expr, Integer> lastNeededIn) {
    Deque<Integer> free = new ArrayDeque<>();
    Map<Integer, List<Integer>> freedAfter = new HashMap<>();
    for (int part = 0; part < parts.size(); part++) {
      for (Task task : parts.get(part).tasks) {
        Integer last = task instanceof Compute ? lastNeededIn.get(task.value()) : null;
        if (last != null) {
          int row = free.isEmpty() ? scratchRowCount++ : free.pop();
          scratchRows.put(task.value(), row);
          freedAfter.computeIfAbsent(last, absent -> new ArrayList<>()).add(row);
        }
      }
      freedAfter.getOrDefault(part, List.of()).forEach(free::push);
    }
  }

  static List<Expr> operands(Task task) {
    return task instanceof Compute ? task.value().arguments() : List.of(task.value());
  }
}
