package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.ISTORE;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import lagwise.kernel.internal.codegen.Emitter.Shape;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.expr.RecordOperator;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes the instructions of expressions, and keeps each value in a local of its own. */
final class ExprWriter {
  private final MethodVisitor code;
  private final Emitter emitter;
  private final Consumer<Expr> source;
  private final List<Operator> operators;
  private final Map<Expr, Local> locals = new HashMap<>();
  private int nextLocal;

  private record Local(int slot, Shape shape) {}

  /**
   * Starts with no value at hand.
   *
   * @param source pushes a value that comes from the tile
   * @param operators collects those that the code calls
   */
  ExprWriter(
      MethodVisitor code,
      Emitter emitter,
      Consumer<Expr> source,
      List<Operator> operators,
      int firstLocal) {
    this.code = code;
    this.emitter = emitter;
    this.source = source;
    this.operators = operators;
    nextLocal = firstLocal;
  }

  /** Computes a node whose arguments are at hand or come from the source. */
  void compute(Expr node) {
    if (!(node instanceof Apply apply) || apply.operator() instanceof RecordOperator) {
      source.accept(node);
    } else if (Emitter.isCall(apply)) {
      call(apply);
    } else {
      operate(apply, (Op) apply.operator());
    }
    keep(node, Shape.of(node));
  }

  void push(Expr node, Shape wanted) {
    if (node instanceof Constant constant && wanted != Shape.REAL) {
      emitter.constant(constant.value(), wanted);
      return;
    }
    Local local = locals.get(node);
    if (local == null) {
      if (node instanceof Constant constant) {
        emitter.constant(constant.value(), Shape.REAL);
      } else {
        source.accept(node);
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

  int newLocal() {
    nextLocal += 2;
    return nextLocal - 2;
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
      case AND, OR, NOT, BIT_AND, BIT_OR, BIT_XOR, BIT_ADD ->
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

  private Local keep(Expr node, Shape shape) {
    Local local = new Local(newLocal(), shape);
    store(local);
    locals.put(node, local);
    return local;
  }

  private void store(Local local) {
    code.visitVarInsn(emitter.loadOpcode(local.shape) + ISTORE - ILOAD, local.slot);
  }
}
