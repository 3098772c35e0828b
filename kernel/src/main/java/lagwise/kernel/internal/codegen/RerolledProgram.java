package lagwise.kernel.internal.codegen;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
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
 * Loop rerolling. A long program is cut into small statements with one result each. Statements that
 * differ only in their rows and constants share a template, which is compiled once and run in a
 * loop. So the code for an array, or for a long sum, does not grow with its length.
 *
 * <p>A value that several statements use is spilled to a scratch row. No operation is reordered
 * within an expression, so the results have the same bits.
 */
public final class RerolledProgram {
  /** A shorter program runs faster as straight-line code. */
  private static final int MIN_OPERATIONS = 2000;

  /** A shared value of up to this many basic operations is recomputed instead of spilled. */
  private static final int MAX_RECOMPUTED_OPERATIONS = 3;

  /** A longer expression, such as a sum, is cut into statements of about this many operations. */
  private static final int MAX_STATEMENT_OPERATIONS = 24;

  /** Rerolling must shrink the code by this factor to repay a call for each statement. */
  private static final int MIN_COMPRESSION = 3;

  /** Where a statement's result goes. */
  sealed interface Target {}

  /** A row of the tile, or a scratch row. */
  record ToRow(Variable row) implements Target {}

  record ToFlag(int index) implements Target {}

  /** One use of a template, with a row, a scratch row or a constant for each of its columns. */
  record Statement(Template template, List<Expr> leaves) {}

  /** The form that statements share. Its target and leaves are those of the first of them. */
  static final class Template {
    final int index;
    private final Expr value;
    private final Target target;
    private final List<Expr> leaves;

    /** The columns whose leaves differ between statements. Other constants are compiled in. */
    private final BitSet varyingColumns = new BitSet();

    private Template(int index, Expr value, Target target, List<Expr> leaves) {
      this.index = index;
      this.value = value;
      this.target = target;
      this.leaves = leaves;
    }

    /** Returns the program that reads the leaves from the columns of a table entry. */
    Program program() {
      Map<Expr, Expr> columns = new HashMap<>();
      for (int column = 0; column < leaves.size(); column++) {
        columns.put(Variable.local(column), operand(column));
      }
      Expr result = Exprs.substitute(value, columns);
      Program program = new Program();
      if (target instanceof ToFlag flag) {
        return (flag.index == 0 ? program : program.flag(Constant.ZERO)).flag(result);
      }
      return program.set((Variable) operand(leaves.size() - 1), result);
    }

    private Expr operand(int column) {
      Expr leaf = leaves.get(column);
      if (leaf instanceof Variable row) {
        return new Variable(
            row.kind() == Kind.ROW ? Kind.INDIRECT_ROW : Kind.INDIRECT_SCRATCH, column);
      }
      return varyingColumns.get(column) ? new Variable(Kind.ENTRY, column) : leaf;
    }
  }

  /** The statements, in the order in which they must run. */
  final List<Statement> statements = new ArrayList<>();

  final Map<List<Object>, Template> templates = new LinkedHashMap<>();

  /** How many uses each operation has that are not yet in a statement. */
  private final Map<Expr, Integer> remainingUses = new HashMap<>();

  private final Map<Expr, Variable> inScratch = new HashMap<>();
  private final Deque<Variable> freeScratch = new ArrayDeque<>();
  int scratchRows;
  private int codeLength;

  /** Returns the rerolled program, or nothing if straight-line code is better. */
  public static Optional<RerolledProgram> of(Program program) {
    List<Expr> order = Exprs.postOrder(program.roots());
    int length = order.size() + program.stores().size();
    if (length < MIN_OPERATIONS
        || !program.isStraightLine()
        || !order.stream().allMatch(RerolledProgram::isRerollable)) {
      return Optional.empty();
    }
    RerolledProgram rerolled = new RerolledProgram(program, order);
    return rerolled.codeLength * MIN_COMPRESSION < length
        ? Optional.of(rerolled)
        : Optional.empty();
  }

  private static boolean isRerollable(Expr node) {
    return node instanceof Variable variable
        ? variable.kind() == Kind.ROW
        : !(node instanceof Apply apply && apply.operator() instanceof RecordOperator);
  }

  private RerolledProgram(Program program, List<Expr> order) {
    Map<Expr, List<Target>> targets = targets(program);
    for (Expr node : order) {
      for (Expr argument : node.arguments()) {
        if (argument instanceof Apply) {
          remainingUses.merge(argument, 1, Integer::sum);
        }
      }
    }
    targets.forEach(
        (root, rootTargets) -> remainingUses.merge(root, rootTargets.size(), Integer::sum));
    Set<Expr> read = new HashSet<>(order.stream().filter(Variable.class::isInstance).toList());
    // Expressions read the rows' old values, so rows that are read are written last.
    List<Runnable> lateWrites = new ArrayList<>();
    // An operation stays inside the statement that uses it, unless it is shared or that grows long.
    Map<Expr, Integer> lengths = new HashMap<>();
    Set<Expr> cheap = new HashSet<>();
    for (Expr node : order) {
      if (node instanceof Apply apply) {
        int length = 1;
        boolean isCheap = apply.operator() instanceof Op op && op.isBasic() && op != Op.DIVIDE;
        for (Expr argument : node.arguments()) {
          length += lengths.getOrDefault(argument, 0);
          isCheap &= !(argument instanceof Apply) || cheap.contains(argument);
        }
        if (isCheap && length <= MAX_RECOMPUTED_OPERATIONS) {
          cheap.add(node);
          lengths.put(node, length);
        } else if (length >= MAX_STATEMENT_OPERATIONS || remainingUses.getOrDefault(node, 0) > 1) {
          inScratch.put(node, spill(node));
        } else {
          lengths.put(node, length);
        }
      }
      for (Target target : targets.getOrDefault(node, List.of())) {
        if (target instanceof ToRow store && read.contains(store.row)) {
          Variable spilled = spill(node);
          lateWrites.add(() -> add(spilled, target));
        } else {
          add(node, target);
        }
      }
    }
    lateWrites.forEach(Runnable::run);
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

  private Variable spill(Expr node) {
    Variable row =
        freeScratch.isEmpty()
            ? new Variable(Kind.INDIRECT_SCRATCH, scratchRows++)
            : freeScratch.pop();
    add(node, new ToRow(row));
    return row;
  }

  /** Adds a statement. Its template is found by a key that lists its operators and leaf kinds. */
  private void add(Expr value, Target target) {
    List<Object> key = new ArrayList<>();
    List<Expr> leaves = new ArrayList<>();
    flatten(value, key, leaves);
    if (target instanceof ToRow store) {
      leaves.add(store.row);
      key.add(store.row.kind());
    } else {
      key.add(target);
    }
    Template template = templates.get(key);
    if (template == null) {
      Expr form = withColumns(value, leaves, new AtomicInteger());
      template = new Template(templates.size(), form, target, leaves);
      templates.put(key, template);
      codeLength += key.size();
    }
    for (int column = 0; column < leaves.size(); column++) {
      if (!leaves.get(column).equals(template.leaves.get(column))) {
        template.varyingColumns.set(column);
      }
    }
    statements.add(new Statement(template, leaves));
  }

  /** Lists a statement's operators and leaves in preorder, and frees dead scratch rows. */
  private void flatten(Expr node, List<Object> key, List<Expr> leaves) {
    Variable spilled = inScratch.get(node);
    if (spilled == null && node instanceof Apply apply) {
      key.add(apply.operator().identity());
      if (node.is(Op.SHIFT_LEFT) || node.is(Op.SHIFT_RIGHT)) {
        key.add(apply.argument(1));
      }
      apply.arguments().forEach(argument -> flatten(argument, key, leaves));
      return;
    }
    Expr leaf = spilled == null ? node : spilled;
    // A repeated row shares its column, so that it is loaded once.
    int earlier = leaf instanceof Variable ? leaves.indexOf(leaf) : -1;
    key.add(earlier >= 0 ? earlier : leaf instanceof Variable row ? row.kind() : Kind.ENTRY);
    if (earlier < 0) {
      leaves.add(leaf);
    }
    if (spilled != null && remainingUses.merge(node, -1, Integer::sum) == 0) {
      freeScratch.push(spilled);
    }
  }

  /** Replaces each leaf by its column's number, in the order of {@link #flatten}. */
  private Expr withColumns(Expr node, List<Expr> leaves, AtomicInteger columns) {
    Expr spilled = inScratch.get(node);
    if (spilled == null && node instanceof Apply apply) {
      return Apply.of(
          apply.operator(),
          apply.arguments().stream().map(part -> withColumns(part, leaves, columns)).toList());
    }
    int first =
        node instanceof Constant ? columns.get() : leaves.indexOf(spilled == null ? node : spilled);
    columns.compareAndSet(first, first + 1);
    return Variable.local(first);
  }
}
