package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.IXOR;
import static org.objectweb.asm.Opcodes.L2I;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LRETURN;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.POP2;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.internal.codegen.Emitter.ValueType;
import lagwise.kernel.internal.codegen.KernelSchedule.Flag;
import lagwise.kernel.internal.codegen.KernelSchedule.Part;
import lagwise.kernel.internal.codegen.KernelSchedule.Store;
import lagwise.kernel.internal.codegen.KernelSchedule.Task;
import lagwise.kernel.internal.codegen.KernelSchedule.Write;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/** Writes one part of a kernel as a method {@code long part(double[] tile, int lane)}. */
final class PartWriter {
  // The local variables of the generated method.
  private static final int TILE = 1;
  private static final int INDEX = 2;
  private static final int SCRATCH = 3;
  private static final int FLAGS = 4;
  static final int FIRST_FREE_LOCAL = FLAGS + 2;

  private static final int MAX_UNROLLED_COST = 50;

  private final MethodVisitor code;
  private final Emitter emitter;
  private final Part part;
  private final KernelSchedule schedule;

  private final int lanes;
  private final int width;
  private final KernelClass owner;
  private final ExprWriter values;

  /** The node being computed. Its scratch row is not written yet, so it cannot be loaded there. */
  private Expr currentNode = Constant.ZERO;

  /** For each column of the table that holds a row offset, its local variable. */
  private final Map<Integer, Integer> offsetLocals = new HashMap<>();

  /** For each address row and lane, the local variable with the record's address. */
  private final Map<List<Integer>, Integer> addressLocals = new HashMap<>();

  PartWriter(
      KernelClass owner, String name, KernelSchedule schedule, Part part, int lanes, int width) {
    this.code = owner.method(name, KernelWriter.RUN);
    this.owner = owner;
    this.width = width;

    this.emitter = part.vector() ? new VectorEmitter(code) : new ScalarEmitter(code);
    this.part = part;
    this.schedule = schedule;
    this.lanes = lanes;
    values = new ExprWriter(code, emitter, this::load, owner);
  }

  /** Writes the method, with a loop over the table's entries unless their width is 0. */
  void write(boolean singleLane, int entryWidth) {
    boolean flags = part.tasks().stream().anyMatch(Flag.class::isInstance);
    emitter.startMethod();
    KernelClass.forEachEntry(code, entryWidth, () -> writeBody(singleLane, flags));
    if (flags) {
      emitter.endFlags(FLAGS);
    } else {
      code.visitInsn(LCONST_0);
    }
    code.visitInsn(LRETURN);
    code.visitMaxs(0, 0);
  }

  private void writeBody(boolean singleLane, boolean flags) {
    prologue(singleLane, flags);
    if (singleLane && schedule.program.blockSize() == 1) {
      part.tasks().forEach(this::emit);
    } else {
      loop(singleLane ? lanes : part.vector() ? VectorSupport.LENGTH : 1);
    }
  }

  /**
   * Writes the loop over the lanes. C2 duplicates the code before a loop's first exit test. That
   * helps it to unroll a short loop, but doubles the compile time of a long one, which therefore
   * tests first.
   */
  private void loop(int stride) {
    boolean testsFirst =
        part.tasks().stream().mapToInt(KernelSchedule::cost).sum() > MAX_UNROLLED_COST;
    Label head = new Label();
    Label done = new Label();
    code.visitLabel(head);
    if (testsFirst) {
      exitIfDone(done);
    }
    part.tasks().forEach(this::emit);
    code.visitIincInsn(INDEX, stride);
    if (!testsFirst) {
      exitIfDone(done);
    }
    code.visitJumpInsn(GOTO, head);
    code.visitLabel(done);
  }

  private void exitIfDone(Label done) {
    code.visitVarInsn(ILOAD, INDEX);
    code.visitLdcInsn(schedule.program.blockSize() * lanes);
    code.visitJumpInsn(IF_ICMPGE, done);
  }

  private void prologue(boolean singleLane, boolean flags) {
    if (!singleLane) {
      code.visitInsn(ICONST_0);
      code.visitVarInsn(ISTORE, INDEX);
    }
    KernelClass.pushField(code, "scratch", double[].class);
    code.visitVarInsn(ASTORE, SCRATCH);
    if (flags) {
      emitter.startFlags(FLAGS);
    }
    for (Task task : part.tasks()) {
      KernelSchedule.operands(task).forEach(this::preload);
      preload(task instanceof Store store ? store.row() : task.value());
    }
  }

  /** Hoists a node's reads of the table out of the loop, which the JIT cannot do by itself. */
  private void preload(Expr node) {
    if (node.is(Variable.Kind.ENTRY)) {
      values.push(node, ValueType.REAL);
      code.visitInsn(part.vector() ? POP : POP2);
    }
    Integer column = offsetColumn(node);
    if (column != null && !offsetLocals.containsKey(column)) {
      pushTableValue(column);
      offsetLocals.put(column, storeOffset());
    }
  }

  private @Nullable Integer offsetColumn(Expr node) {
    return node instanceof Variable row && isIndirect(row)
        ? Integer.valueOf(row.index())
        : schedule.program.rowOffsets().get(node);
  }

  private static boolean isIndirect(Variable row) {
    return row.kind() == Variable.Kind.INDIRECT_ROW || row.kind() == Variable.Kind.INDIRECT_SCRATCH;
  }

  private void emit(Task task) {
    Expr value = task.value();
    if (task instanceof Store store) {
      store(value, () -> pushRowAddress(store.row()));
    } else if (task instanceof Write write) {
      store(value, () -> pushFieldAddress(write.field()));
    } else if (task instanceof Flag flag) {
      emitter.addFlag(
          FLAGS,
          () -> values.push(value, ValueType.BOOLEAN),
          () -> pushIndex(flag.index() * Program.MAX_LANES));
    } else {
      currentNode = value;
      values.compute(value);
      Integer scratchRow = schedule.scratchRow(value);
      if (scratchRow != null) {
        store(value, () -> pushScratchAddress(scratchRow));
      }
    }
  }

  private void store(Expr value, Runnable address) {
    emitter.write(() -> values.push(value, ValueType.REAL), address);
  }

  private void load(Expr node) {
    Integer scratchRow = currentNode.equals(node) ? null : schedule.scratchRow(node);
    Variable storedRow = currentNode.equals(node) ? null : schedule.storedRow(node);
    if (node instanceof Variable variable && variable.kind() == Variable.Kind.ENTRY) {
      emitter.broadcast(() -> pushTableValue(variable.index()));
    } else if (scratchRow != null) {
      emitter.read(() -> pushScratchAddress(scratchRow));
    } else if (storedRow != null) {
      emitter.read(() -> pushRowAddress(storedRow));
    } else if (node instanceof Apply apply && apply.operator() instanceof RecordOperator step) {
      if (apply.arguments().isEmpty()) {
        emitter.read(() -> pushFieldAddress(step));
      } else {
        apply.arguments().forEach(argument -> values.push(argument, ValueType.REAL));
        ((VectorEmitter) emitter).shuffle(step, owner);
      }
    } else {
      emitter.read(() -> pushRowAddress((Variable) node));
    }
  }

  /** Pushes the tile and the index of a record's field or chunk. */
  private void pushFieldAddress(RecordOperator field) {
    int address =
        addressLocals.computeIfAbsent(
            List.of(field.row(), field.lane()), absent -> loadAddress(field));
    code.visitVarInsn(ALOAD, TILE);
    code.visitVarInsn(ILOAD, address);
    // Scalar code applies the layout's XOR. It repeats in each chunk, so the JIT shares it.
    int withinChunk = part.vector() ? 0 : field.number() % width;
    if (!part.vector() && width > 1) {
      code.visitVarInsn(ILOAD, INDEX);
      code.visitLdcInsn(withinChunk);
      code.visitInsn(IXOR);
      code.visitLdcInsn(width - 1);
      code.visitInsn(IAND);
      code.visitInsn(IADD);
    }
    add(Program.PADDING + field.number() - withinChunk);
  }

  private int loadAddress(RecordOperator field) {
    code.visitVarInsn(ALOAD, TILE);
    pushIndex(Program.PADDING + field.row() * lanes + field.lane());
    code.visitInsn(DALOAD);
    return storeOffset();
  }

  /** Stores the low bits of the double on the stack in a new int variable, and returns that. */
  private int storeOffset() {
    new ScalarEmitter(code).convert(ValueType.REAL, ValueType.BITS);
    code.visitInsn(L2I);
    // The mask changes no value, but lets the JIT rule out overflow and fold index sums.
    code.visitLdcInsn(Program.ADDRESS_LIMIT - 1);
    code.visitInsn(IAND);
    int local = values.newLocal();
    code.visitVarInsn(ISTORE, local);
    return local;
  }

  /** Pushes a column of the table's entry. */
  private void pushTableValue(int column) {
    KernelClass.pushField(code, "table", double[].class);
    KernelClass.pushField(code, "entry", int.class);
    add(column);
    code.visitInsn(DALOAD);
  }

  private void pushRowAddress(Variable row) {
    boolean inScratch = row.kind() == Variable.Kind.INDIRECT_SCRATCH;
    code.visitVarInsn(ALOAD, inScratch ? SCRATCH : TILE);
    code.visitVarInsn(ILOAD, INDEX);
    if (row.kind() == Variable.Kind.PINNED_ROW) {
      code.visitLdcInsn(lanes - 1);
      code.visitInsn(IAND);
    } else if (row.kind() != Variable.Kind.ROW && !isIndirect(row)) {
      throw new IllegalStateException(row + " has no row");
    }
    Integer offset = offsetLocals.get(offsetColumn(row));
    if (offset != null) {
      code.visitVarInsn(ILOAD, offset);
      code.visitInsn(IADD);
    }
    add(inScratch ? 0 : Program.PADDING + (isIndirect(row) ? 0 : row.index() * lanes));
  }

  /** Prefers the tile's scratch space, which is aligned and in the cache, to the kernel's array. */
  private void pushScratchAddress(int row) {
    boolean fits = Program.SCRATCH_START + (row + 1) * lanes <= Program.PADDING;
    code.visitVarInsn(ALOAD, fits ? TILE : SCRATCH);
    pushIndex((fits ? Program.SCRATCH_START : 0) + row * lanes);
  }

  private void pushIndex(int offset) {
    code.visitVarInsn(ILOAD, INDEX);
    add(offset);
  }

  private void add(int constant) {
    code.visitLdcInsn(constant);
    code.visitInsn(IADD);
  }
}
