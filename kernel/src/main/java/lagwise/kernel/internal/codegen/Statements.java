package lagwise.kernel.internal.codegen;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.expr.Variable.Kind;
import lagwise.kernel.spi.program.Program;

/**
 * A long program as small statements, of which those that differ only in their rows and numbers
 * share a shape. The elements of an array, and the terms of a long sum, then need code only once.
 *
 * <p>A statement has one result. A value that several need travels through a scratch row. The
 * operations and their order stay as they were, and so do the bits.
 */
public final class Statements {
  /** A shorter program is quickest written out. */
  private static final int MIN_OPERATIONS = 2000;

  /** Up to so many plain operations on rows are cheaper to repeat than to pass through scratch. */
  private static final int MAX_REPEATED = 3;

  /** A long sum is cut into links of about so many operations. */
  private static final int MAX_IN_STATEMENT = 24;

  /** Shapes must make the code so many times shorter to be worth a call for each statement. */
  private static final int MIN_SAVING = 3;

  /** Where a statement's result goes. */
  sealed interface Target {}

  /** A row of the tile, or a scratch row. */
  record ToRow(Variable row) implements Target {}

  record ToFlag(int index) implements Target {}

  /**
   * One use of a shape.
   *
   * @param leaves what stands for each column of the shape: a row, a scratch row or a number
   */
  record Statement(Shape shape, List<Expr> leaves) {}

  /** What statements have in common, as the first of them has it. */
  static final class Shape {
    private final Expr value;
    private final Target target;
    private final List<Expr> leaves;

    /** The columns whose number is not the same in all statements. */
    private final BitSet differing = new BitSet();

    private Shape(Expr value, Target target, List<Expr> leaves) {
      this.value = value;
      this.target = target;
      this.leaves = leaves;
    }

    /** Returns the program, which takes each leaf from a column of its table entry. */
    Program program() {
      Map<Expr, Expr> columns = new HashMap<>();
      for (int column = 0; column < leaves.size(); column++) {
        columns.put(Variable.local(column), aimed(column));
      }
      Expr result = Exprs.substitute(value, columns);
      Program program = new Program();
      if (target instanceof ToFlag flag) {
        return (flag.index == 0 ? program : program.flag(Constant.ZERO)).flag(result);
      }
      return program.set((Variable) aimed(leaves.size() - 1), result);
    }

    private Expr aimed(int column) {
      Expr leaf = leaves.get(column);
      if (leaf instanceof Variable row) {
        return new Variable(row.kind() == Kind.ROW ? Kind.AIMED_ROW : Kind.AIMED_SCRATCH, column);
      }
      return differing.get(column) ? new Variable(Kind.ENTRY, column) : leaf;
    }
  }

  private final List<Statement> all = new ArrayList<>();
  private final Map<List<Object>, Shape> shapes = new LinkedHashMap<>();

  /** How many uses each operation has that are not yet in a statement. */
  private final Map<Expr, Integer> uses = new HashMap<>();

  private final Map<Expr, Variable> inScratch = new HashMap<>();
  private final Deque<Variable> freeScratch = new ArrayDeque<>();
  private int scratchRows;
  private int codeLength;

  /** Returns a program's statements, unless it is better written out. */
  public static Optional<Statements> of(Program program) {
    List<Expr> order = Exprs.postOrder(program.roots());
    if (order.size() + program.stores().size() < MIN_OPERATIONS
        || !program.isPlain()
        || !order.stream().allMatch(Statements::isPlain)) {
      return Optional.empty();
    }
    Statements statements = new Statements(program, order);
    return statements.codeLength * MIN_SAVING < order.size() + program.stores().size()
        ? Optional.of(statements)
        : Optional.empty();
  }

  private static boolean isPlain(Expr node) {
    return node instanceof Variable variable
        ? variable.kind() == Kind.ROW
        : !(node instanceof Apply apply && apply.operator() instanceof RecordOperator);
  }

  private Statements(Program program, List<Expr> order) {
    Map<Expr, List<Target>> targets = targets(program);
    for (Expr node : order) {
      for (Expr argument : node.arguments()) {
        if (argument instanceof Apply) {
          uses.merge(argument, 1, Integer::sum);
        }
      }
    }
    targets.forEach((root, its) -> uses.merge(root, its.size(), Integer::sum));
    Set<Expr> read = new HashSet<>(order.stream().filter(Variable.class::isInstance).toList());
    // Every expression reads the rows as they were, so those that are read are written last.
    List<Runnable> lateWrites = new ArrayList<>();
    Map<Expr, Integer> lengths = new HashMap<>();
    Set<Expr> cheap = new HashSet<>();
    for (Expr node : order) {
      if (node instanceof Apply apply) {
        int length = 1;
        boolean isPlain = apply.operator() instanceof Op op && op.isBasic() && op != Op.DIVIDE;
        for (Expr argument : node.arguments()) {
          length += lengths.getOrDefault(argument, 0);
          isPlain &= !(argument instanceof Apply) || cheap.contains(argument);
        }
        if (isPlain && length <= MAX_REPEATED) {
          cheap.add(node);
          lengths.put(node, length);
        } else if (length >= MAX_IN_STATEMENT || uses.getOrDefault(node, 0) > 1) {
          inScratch.put(node, toScratch(node));
        } else {
          lengths.put(node, length);
        }
      }
      for (Target target : targets.getOrDefault(node, List.of())) {
        if (target instanceof ToRow store && read.contains(store.row)) {
          Variable held = toScratch(node);
          lateWrites.add(() -> add(held, target));
        } else {
          add(node, target);
        }
      }
    }
    lateWrites.forEach(Runnable::run);
  }

  /** Returns the statements in the order in which they must run. */
  List<Statement> inOrder() {
    return all;
  }

  Collection<Shape> shapes() {
    return shapes.values();
  }

  int scratchRows() {
    return scratchRows;
  }

  private static Map<Expr, List<Target>> targets(Program program) {
    Map<Expr, List<Target>> targets = new HashMap<>();
    BiConsumer<Expr, Target> add =
        (value, target) -> targets.computeIfAbsent(value, absent -> new ArrayList<>(1)).add(target);
    program.stores().forEach((row, value) -> add.accept(value, new ToRow(row)));
    for (int i = 0; i < program.flags().size(); i++) {
      add.accept(program.flags().get(i), new ToFlag(i));
    }
    return targets;
  }

  private Variable toScratch(Expr node) {
    Variable row =
        freeScratch.isEmpty() ? new Variable(Kind.AIMED_SCRATCH, scratchRows++) : freeScratch.pop();
    add(node, new ToRow(row));
    return row;
  }

  private void add(Expr value, Target target) {
    List<Object> key = new ArrayList<>();
    List<Expr> leaves = new ArrayList<>();
    describe(value, key, leaves);
    if (target instanceof ToRow store) {
      leaves.add(store.row);
      key.add(store.row.kind());
    } else {
      key.add(target);
    }
    Shape shape = shapes.get(key);
    if (shape == null) {
      shape = new Shape(withColumns(value, leaves, new AtomicInteger()), target, leaves);
      shapes.put(key, shape);
      codeLength += key.size();
    }
    for (int column = 0; column < leaves.size(); column++) {
      if (!leaves.get(column).equals(shape.leaves.get(column))) {
        shape.differing.set(column);
      }
    }
    all.add(new Statement(shape, leaves));
  }

  /** Lists a statement's operators and leaves from the top, and frees scratch at its last use. */
  private void describe(Expr node, List<Object> key, List<Expr> leaves) {
    Variable held = inScratch.get(node);
    if (held == null && node instanceof Apply apply) {
      key.add(apply.operator().identity());
      if (node.is(Op.SHIFT_LEFT) || node.is(Op.SHIFT_RIGHT)) {
        key.add(apply.argument(1));
      }
      apply.arguments().forEach(argument -> describe(argument, key, leaves));
      return;
    }
    Expr leaf = held == null ? node : held;
    // A row that comes up again shares its column, and so is loaded once.
    int earlier = leaf instanceof Variable ? leaves.indexOf(leaf) : -1;
    key.add(earlier >= 0 ? earlier : leaf instanceof Variable row ? row.kind() : Kind.ENTRY);
    if (earlier < 0) {
      leaves.add(leaf);
    }
    if (held != null && uses.merge(node, -1, Integer::sum) == 0) {
      freeScratch.push(held);
    }
  }

  /** Returns a statement's value with its leaves numbered, in the order of {@link #describe}. */
  private Expr withColumns(Expr node, List<Expr> leaves, AtomicInteger columns) {
    Expr held = inScratch.get(node);
    if (held == null && node instanceof Apply apply) {
      return Apply.of(
          apply.operator(),
          apply.arguments().stream().map(part -> withColumns(part, leaves, columns)).toList());
    }
    int first =
        node instanceof Constant ? columns.get() : leaves.indexOf(held == null ? node : held);
    columns.compareAndSet(first, first + 1);
    return Variable.local(first);
  }
}
