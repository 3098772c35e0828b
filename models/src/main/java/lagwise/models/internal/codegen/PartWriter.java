package lagwise.models.internal.codegen;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IF_ICMPLT;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LRETURN;
import static org.objectweb.asm.Opcodes.NOP;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.models.internal.codegen.Emitter.Shape;
import lagwise.solver.internal.expr.Apply;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Op;
import lagwise.solver.internal.expr.Operator;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Program;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes one part of a kernel as a method {@code long part(double[] tile, int lane)}. */
final class PartWriter {
  private static final int TILE = 1;
  private static final int INDEX = 2;
  private static final int SCRATCH = 3;
  private static final int FLAGS = 4;

  /** C2 inlines no method longer than this, and an inlined part would share its caller's budget. */
  private static final int NEVER_INLINED_BYTES = 326;

  private final MethodVisitor code;
  private final Emitter emitter;
  private final Schedule.Part part;
  private final Map<Expr, Integer> scratchRows;
  private final List<Operator> operators;
  private final int lanes;
  private final Map<Expr, Local> locals = new HashMap<>();
  private int nextLocal = FLAGS + 2;

  private record Local(int slot, Shape shape) {}

  PartWriter(
      MethodVisitor code,
      Schedule.Part part,
      Map<Expr, Integer> scratchRows,
      List<Operator> operators,
      int lanes) {
    this.code = code;
    this.emitter = part.vector() ? new VectorEmitter(code) : new ScalarEmitter(code);
    this.part = part;
    this.scratchRows = scratchRows;
    this.operators = operators;
    this.lanes = lanes;
  }

  void write(int sweep, boolean oneLane) {
    boolean flags = part.tasks().stream().anyMatch(Schedule.Flag.class::isInstance);
    prologue(oneLane, flags);
    Label body = new Label();
    code.visitLabel(body);
    part.tasks().forEach(this::perform);
    if (sweep > 1 || !oneLane) {
      code.visitIincInsn(INDEX, oneLane ? lanes : emitter.width());
      code.visitVarInsn(ILOAD, INDEX);
      code.visitLdcInsn(sweep * lanes);
      code.visitJumpInsn(IF_ICMPLT, body);
    }
    if (flags) {
      emitter.endFlags(FLAGS);
    } else {
      code.visitInsn(LCONST_0);
    }
    code.visitInsn(LRETURN);
    code.visitMaxs(0, 0);
  }

  private void prologue(boolean oneLane, boolean flags) {
    for (int i = 0; part.vector() && i < NEVER_INLINED_BYTES; i++) {
      code.visitInsn(NOP);
    }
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
  }

  private void perform(Schedule.Task task) {
    Expr value = task.value();
    if (task instanceof Schedule.Store store) {
      emitter.write(() -> push(value, Shape.REAL), () -> place(store.row()));
    } else if (task instanceof Schedule.Flag flag) {
      emitter.addFlag(
          FLAGS, () -> push(value, Shape.TRUTH), () -> index(flag.index() * Program.MAX_LANES));
    } else {
      compute(value);
    }
  }

  private void compute(Expr node) {
    if (node instanceof Apply apply) {
      if (Emitter.isCall(apply)) {
        call(apply);
      } else {
        operate(apply, (Op) apply.operator());
      }
    } else {
      read(() -> place((Variable) node));
    }
    keep(node, Shape.of(node));
    if (scratchRows.containsKey(node)) {
      emitter.write(() -> push(node, Shape.REAL), () -> scratch(node));
    }
  }

  private void operate(Apply node, Op op) {
    switch (op) {
      case IF -> {
        push(node.argument(2), Shape.REAL);
        push(node.argument(1), Shape.REAL);
        push(node.argument(0), Shape.TRUTH);
      }
      case SHIFT_LEFT, SHIFT_RIGHT -> {
        push(node.argument(0), Shape.BITS);
        code.visitLdcInsn((int) ((Constant) node.argument(1)).value());
      }
      case AND, OR, NOT, BIT_AND, BIT_OR ->
          node.arguments().forEach(argument -> push(argument, Shape.of(node)));
      default -> node.arguments().forEach(argument -> push(argument, Shape.REAL));
    }
    emitter.operate(op);
  }

  private void call(Apply node) {
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(
        GETFIELD, KernelWriter.BASE, "operators", Type.getDescriptor(Operator[].class));
    code.visitLdcInsn(operators.size());
    operators.add(node.operator());
    code.visitInsn(AALOAD);
    for (int i = 0; i < 3; i++) {
      push(i < node.arguments().size() ? node.argument(i) : Constant.ZERO, Shape.REAL);
    }
    String owner = Type.getInternalName(Operator.class);
    code.visitMethodInsn(INVOKEINTERFACE, owner, "evaluate", "(DDD)D", true);
  }

  private void push(Expr node, Shape wanted) {
    if (node instanceof Constant constant && wanted != Shape.REAL) {
      emitter.constant(constant.value(), wanted);
      return;
    }
    Local local = locals.get(node);
    if (local == null) {
      if (node instanceof Constant constant) {
        emitter.constant(constant.value(), Shape.REAL);
      } else {
        read(scratchRows.containsKey(node) ? () -> scratch(node) : () -> place((Variable) node));
      }
      local = keep(node, Shape.REAL);
    }
    code.visitVarInsn(emitter.loadOpcode(local.shape), local.slot);
    if (local.shape != wanted && local.shape != Shape.REAL) {
      emitter.convert(local.shape, Shape.REAL);
    }
    if (local.shape != wanted && wanted != Shape.REAL) {
      emitter.convert(Shape.REAL, wanted);
    }
  }

  private Local keep(Expr node, Shape shape) {
    Local local = new Local(nextLocal, shape);
    nextLocal += part.vector() ? 1 : 2;
    code.visitVarInsn(emitter.loadOpcode(shape) + ISTORE - ILOAD, local.slot);
    locals.put(node, local);
    return local;
  }

  private void read(Runnable place) {
    emitter.beforeRead();
    place.run();
    emitter.read();
  }

  private void place(Variable row) {
    code.visitVarInsn(ALOAD, TILE);
    code.visitVarInsn(ILOAD, INDEX);
    if (row.kind() == Variable.Kind.PINNED_ROW) {
      code.visitLdcInsn(lanes - 1);
      code.visitInsn(IAND);
    } else if (row.kind() != Variable.Kind.ROW) {
      throw new IllegalStateException(row + " has no row");
    }
    code.visitLdcInsn(Program.PADDING + row.index() * lanes);
    code.visitInsn(IADD);
  }

  private void scratch(Expr node) {
    code.visitVarInsn(ALOAD, SCRATCH);
    index(Program.PADDING + Objects.requireNonNull(scratchRows.get(node)) * lanes);
  }

  private void index(int offset) {
    code.visitVarInsn(ILOAD, INDEX);
    code.visitLdcInsn(offset);
    code.visitInsn(IADD);
  }
}
