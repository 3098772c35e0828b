package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.IXOR;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LRETURN;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.POP2;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.internal.codegen.Emitter.Shape;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/** Writes one part of a kernel as a method {@code long part(double[] tile, int lane)}. */
final class PartWriter {
  private static final int TILE = 1;
  private static final int INDEX = 2;
  private static final int SCRATCH = 3;
  private static final int FLAGS = 4;
  private static final int MAX_UNROLLED_COST = 50;

  private final MethodVisitor code;
  private final Emitter emitter;
  private final Schedule.Part part;
  private final Schedule schedule;
  private final Program program;
  private final int lanes;
  private final int width;
  private final HiddenClass owner;
  private final ExprWriter values;

  /** The node in hand, which comes from its own row even if it is bound for a scratch row. */
  private Expr computing = Constant.ZERO;

  /** The local that holds each shift. */
  private final Map<Integer, Integer> shifts = new HashMap<>();

  /** The local that holds the address from each row and lane. */
  private final Map<List<Integer>, Integer> addresses = new HashMap<>();

  PartWriter(
      MethodVisitor code,
      HiddenClass owner,
      Program program,
      Schedule.Part part,
      Schedule schedule,
      List<Operator> operators,
      int lanes,
      int width) {
    this.code = code;
    this.owner = owner;
    this.width = width;
    this.program = program;
    this.emitter = part.vector() ? new VectorEmitter(code) : new ScalarEmitter(code);
    this.part = part;
    this.schedule = schedule;
    this.lanes = lanes;
    values = new ExprWriter(code, emitter, this::load, operators, FLAGS + 2);
  }

  /** Writes the method, with a loop over the table's entries if those have a width. */
  void write(boolean oneLane, int entryWidth) {
    boolean flags = part.tasks().stream().anyMatch(Schedule.Flag.class::isInstance);
    emitter.startMethod();
    EntryLoop.around(code, entryWidth, () -> writeBody(oneLane, flags));
    if (flags) {
      emitter.endFlags(FLAGS);
    } else {
      code.visitInsn(LCONST_0);
    }
    code.visitInsn(LRETURN);
    code.visitMaxs(0, 0);
  }

  private void writeBody(boolean oneLane, boolean flags) {
    prologue(oneLane, flags);
    if (oneLane && program.sweep() == 1) {
      part.tasks().forEach(this::perform);
    } else {
      loop(oneLane ? lanes : emitter.width());
    }
  }

  /**
   * The JIT copies all code up to a loop's first test. That helps it to unroll a short loop, but a
   * long one would only take twice as long to compile, and so has its test first.
   */
  private void loop(int stride) {
    boolean testsFirst = part.tasks().stream().mapToInt(Schedule::cost).sum() > MAX_UNROLLED_COST;
    Label head = new Label();
    Label done = new Label();
    code.visitLabel(head);
    if (testsFirst) {
      leaveAtEnd(done);
    }
    part.tasks().forEach(this::perform);
    code.visitIincInsn(INDEX, stride);
    if (!testsFirst) {
      leaveAtEnd(done);
    }
    code.visitJumpInsn(GOTO, head);
    code.visitLabel(done);
  }

  private void leaveAtEnd(Label done) {
    code.visitVarInsn(ILOAD, INDEX);
    code.visitLdcInsn(program.sweep() * lanes);
    code.visitJumpInsn(IF_ICMPGE, done);
  }

  private void prologue(boolean oneLane, boolean flags) {
    if (!oneLane) {
      code.visitInsn(ICONST_0);
      code.visitVarInsn(ISTORE, INDEX);
    }
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, KernelWriter.BASE, "scratch", "[D");
    code.visitVarInsn(ASTORE, SCRATCH);
    if (flags) {
      emitter.startFlags(FLAGS);
    }
    for (Schedule.Task task : part.tasks()) {
      Schedule.operands(task).forEach(this::preload);
      preload(task instanceof Schedule.Store store ? store.row() : task.value());
    }
  }

  /** Reads the table before the loop, where the JIT cannot move it to by itself. */
  private void preload(Expr node) {
    if (node instanceof Variable variable && variable.kind() == Variable.Kind.ENTRY) {
      values.push(node, Shape.REAL);
      code.visitInsn(part.vector() ? POP : POP2);
    }
    Integer column = shiftColumn(node);
    if (column != null && !shifts.containsKey(column)) {
      entry(column);
      shifts.put(column, keepOffset());
    }
  }

  private @Nullable Integer shiftColumn(Expr node) {
    return node instanceof Variable row && isAimed(row)
        ? Integer.valueOf(row.index())
        : program.shifts().get(node);
  }

  private static boolean isAimed(Variable row) {
    return row.kind() == Variable.Kind.AIMED_ROW || row.kind() == Variable.Kind.AIMED_SCRATCH;
  }

  private void perform(Schedule.Task task) {
    Expr value = task.value();
    if (task instanceof Schedule.Store store) {
      emitter.write(() -> values.push(value, Shape.REAL), () -> place(store.row()));
    } else if (task instanceof Schedule.Write write) {
      emitter.write(() -> values.push(value, Shape.REAL), () -> field(write.place()));
    } else if (task instanceof Schedule.Flag flag) {
      emitter.addFlag(
          FLAGS,
          () -> values.push(value, Shape.TRUTH),
          () -> index(flag.index() * Program.MAX_LANES));
    } else {
      computing = value;
      values.compute(value);
      Integer scratchRow = schedule.scratchRow(value);
      if (scratchRow != null) {
        emitter.write(() -> values.push(value, Shape.REAL), () -> scratch(scratchRow));
      }
    }
  }

  private void load(Expr node) {
    Integer scratchRow = computing.equals(node) ? null : schedule.scratchRow(node);
    Variable storedRow = computing.equals(node) ? null : schedule.storedRow(node);
    if (node instanceof Variable variable && variable.kind() == Variable.Kind.ENTRY) {
      emitter.broadcast(() -> entry(variable.index()));
    } else if (scratchRow != null) {
      emitter.read(() -> scratch(scratchRow));
    } else if (storedRow != null) {
      emitter.read(() -> place(storedRow));
    } else if (node instanceof Apply apply && apply.operator() instanceof RecordOperator step) {
      if (apply.arguments().isEmpty()) {
        emitter.read(() -> field(step));
      } else {
        apply.arguments().forEach(argument -> values.push(argument, Shape.REAL));
        ((VectorEmitter) emitter).shuffle(step, owner);
      }
    } else {
      emitter.read(() -> place((Variable) node));
    }
  }

  /** Pushes the tile and the index of a record's field or line. */
  private void field(RecordOperator place) {
    int address =
        addresses.computeIfAbsent(List.of(place.row(), place.lane()), absent -> loadAddress(place));
    code.visitVarInsn(ALOAD, TILE);
    code.visitVarInsn(ILOAD, address);
    // A line's places are skewed alike in every line, so the JIT works each out once.
    int skewed = part.vector() ? 0 : place.number() % width;
    if (!part.vector() && width > 1) {
      code.visitVarInsn(ILOAD, INDEX);
      code.visitLdcInsn(skewed);
      code.visitInsn(IXOR);
      code.visitLdcInsn(width - 1);
      code.visitInsn(IAND);
      code.visitInsn(IADD);
    }
    code.visitLdcInsn(Program.PADDING + place.number() - skewed);
    code.visitInsn(IADD);
  }

  private int loadAddress(RecordOperator place) {
    code.visitVarInsn(ALOAD, TILE);
    index(Program.PADDING + place.row() * lanes + place.lane());
    code.visitInsn(DALOAD);
    return keepOffset();
  }

  /** Puts the offset on the stack, which is a number's lowest bits, in a new local. */
  private int keepOffset() {
    ScalarEmitter.bitsToInteger(code);
    // The mask changes nothing. It tells the JIT that sums cannot overflow, so that it folds them.
    code.visitLdcInsn(Program.ADDRESS_LIMIT - 1);
    code.visitInsn(IAND);
    int local = values.newLocal();
    code.visitVarInsn(ISTORE, local);
    return local;
  }

  /** Pushes a column of the table's entry. */
  private void entry(int column) {
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, KernelWriter.BASE, "table", "[D");
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, KernelWriter.BASE, "entry", "I");
    code.visitLdcInsn(column);
    code.visitInsn(IADD);
    code.visitInsn(DALOAD);
  }

  private void place(Variable row) {
    boolean inScratch = row.kind() == Variable.Kind.AIMED_SCRATCH;
    code.visitVarInsn(ALOAD, inScratch ? SCRATCH : TILE);
    code.visitVarInsn(ILOAD, INDEX);
    if (row.kind() == Variable.Kind.PINNED_ROW) {
      code.visitLdcInsn(lanes - 1);
      code.visitInsn(IAND);
    } else if (row.kind() != Variable.Kind.ROW && !isAimed(row)) {
      throw new IllegalStateException(row + " has no row");
    }
    Integer shift = shifts.get(shiftColumn(row));
    if (shift != null) {
      code.visitVarInsn(ILOAD, shift);
      code.visitInsn(IADD);
    }
    code.visitLdcInsn(inScratch ? 0 : Program.PADDING + (isAimed(row) ? 0 : row.index() * lanes));
    code.visitInsn(IADD);
  }

  /**
   * The tile's scratch space is aligned and in the cache. What does not fit goes to the kernel's.
   */
  private void scratch(int row) {
    boolean fits = Program.SCRATCH_START + (row + 1) * lanes <= Program.PADDING;
    code.visitVarInsn(ALOAD, fits ? TILE : SCRATCH);
    index((fits ? Program.SCRATCH_START : 0) + row * lanes);
  }

  private void index(int offset) {
    code.visitVarInsn(ILOAD, INDEX);
    code.visitLdcInsn(offset);
    code.visitInsn(IADD);
  }
}
