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
import lagwise.kernel.spi.expr.ElementaryFunctions;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import org.jspecify.annotations.Nullable;

/**
 * Orders a program's operations, and splits them into parts that are short enough for the JIT to
 * compile well as one method each. A value that a later part needs is reloaded from the row that it
 * was stored in, or else spilled to a scratch row.
 */
final class KernelSchedule {
  /** C2 stops inlining, and allocates vectors, after 140 to 200 Vector API calls in a method. */
  private static final int VECTOR_BUDGET = 135;

  /** Reinterpreting doubles as longs inlines far more code than other Vector API calls do. */
  private static final int REINTERPRET_COST = 4;

  /** Swapping a vector of two lanes takes two reads and two writes. */
  private static final int TWO_LANE_SWAP_COST = 4;

  /** Keeps a method below the 8,000 bytes past which HotSpot never compiles it. */
  private static final int SCALAR_BUDGET = 300;

  /** One operation of the generated code: computing a value, or storing it somewhere. */
  sealed interface Task {
    Expr value();
  }

  record Compute(Expr value) implements Task {}

  record Store(Variable row, Expr value) implements Task {}

  record Flag(int index, Expr value) implements Task {}

  /** Writes a record's field or, in vector code, the chunk of one lane that starts there. */
  record Write(RecordOperator field, Expr value) implements Task {}

  /** The tasks of one method. */
  record Part(boolean vector, List<Task> tasks) {}

  /** The program with its functions and record reads expanded. */
  final Program program;

  final List<Part> parts = new ArrayList<>();
  private final Map<Expr, Integer> scratchRows = new HashMap<>();
  private final Map<Expr, Variable> storedRows = new HashMap<>();
  private int scratchRowCount;

  /** Schedules a program for vectors of this width, which is 1 for scalar code. */
  KernelSchedule(Program source, int width) {
    List<Expr> roots = Exprs.rewrite(source.roots(), ElementaryFunctions::expand);
    if (width > 1) {
      roots = Exprs.rewrite(roots, node -> RecordTranspose.expandRead(node, width));
    }
    program = source.withRoots(roots);
    splitIntoParts(
        tasks(program, recordWrites(program, width)), width > 1, program.blockSize() > 1);
    connectParts(program.rowOffsets().isEmpty());
  }

  /** Returns the scratch row that a value is spilled to, if any. */
  @Nullable Integer scratchRow(Expr value) {
    return scratchRows.get(value);
  }

  /** Returns the row of the tile that later parts reload a value from, if any. */
  @Nullable Variable storedRow(Expr value) {
    return storedRows.get(value);
  }

  int scratchRowCount() {
    return scratchRowCount;
  }

  private static List<Write> recordWrites(Program program, int width) {
    RecordOperator.Kind kind = width == 1 ? RecordOperator.Kind.FIELD : RecordOperator.Kind.CHUNK;
    List<Expr> fields = program.recordFields();
    List<Write> writes = new ArrayList<>();
    for (int field = 0; field < fields.size(); field += width) {
      List<Expr> chunks = RecordTranspose.toChunks(fields.subList(field, field + width));
      for (int lane = 0; lane < width; lane++) {
        RecordOperator target = new RecordOperator(kind, program.recordAddressRow(), field, lane);
        writes.add(new Write(target, chunks.get(lane)));
      }
    }
    return writes;
  }

  /** Orders the tasks. Each store comes as early as it can, but after the reads of its row. */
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
      // Constants and rows that are never overwritten are loaded where they are used.
      if (node instanceof Apply || program.stores().containsKey(node)) {
        tasks.add(new Compute(node));
      }
      byPosition.add(tasks);
    }
    for (Write write : writes) {
      int ready = position.getOrDefault(write.value, 0);
      byPosition.get(ready).add(write);
      lastUseAsAddress.merge(write.field.row(), ready, Math::max);
    }
    for (Map.Entry<Variable, Expr> store : program.stores().entrySet()) {
      Variable row = store.getKey();
      int ready =
          Math.max(position.getOrDefault(store.getValue(), 0), position.getOrDefault(row, 0));
      ready = Math.max(ready, lastUseAsAddress.getOrDefault(row.index(), 0));
      byPosition.get(ready).add(new Store(row, store.getValue()));
    }
    for (int i = 0; i < program.flags().size(); i++) {
      Expr flag = program.flags().get(i);
      byPosition.get(position.getOrDefault(flag, 0)).add(new Flag(i, flag));
    }
    return byPosition.stream().flatMap(List::stream).toList();
  }

  private void splitIntoParts(List<Task> tasks, boolean vector, boolean ignoreBudget) {
    Set<Expr> inLocals = new HashSet<>();
    int cost = 0;
    for (Task task : tasks) {
      Part last = parts.isEmpty() ? null : parts.get(parts.size() - 1);
      boolean inVectors = vector && !(task instanceof Compute && Emitter.isCall(task.value()));
      int budget = inVectors ? VECTOR_BUDGET : SCALAR_BUDGET;
      if (last == null || last.vector != inVectors || (cost > budget && !ignoreBudget)) {
        last = new Part(inVectors, new ArrayList<>());
        parts.add(last);
        inLocals.clear();
        cost = 0;
      }
      last.tasks.add(task);
      cost += cost(task);
      for (Expr operand : operands(task)) {
        cost += inLocals.add(operand) ? 1 : 0;
      }
      inLocals.add(task.value());
    }
  }

  /** Estimates how many Vector API calls a task takes. */
  static int cost(Task task) {
    if (task instanceof Flag) {
      return 8 + REINTERPRET_COST;
    }
    if (task instanceof Compute
        && task.value() instanceof Apply apply
        && RecordTranspose.swapsTwoLanes(apply.operator())) {
      return TWO_LANE_SWAP_COST;
    }
    return task instanceof Compute && Emitter.ValueType.of(task.value()) == Emitter.ValueType.BITS
        ? 2 * REINTERPRET_COST
        : 1;
  }

  /** Decides where later parts find each value. Rows with offsets may alias, so are not reread. */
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

  /** Linear-scan allocation: a scratch row is reused after its last reader, to save cache. */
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
