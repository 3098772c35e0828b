package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.AALOAD;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.ISTORE;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import lagwise.kernel.internal.codegen.Emitter.ValueType;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.expr.RecordOperator;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes the bytecode of expressions. Each value is computed once, into a local variable. */
final class ExprWriter {
  private final MethodVisitor code;
  private final Emitter emitter;
  private final Consumer<Expr> loader;
  private final KernelClass owner;
  private final Map<Expr, Local> locals = new HashMap<>();
  private int nextLocal = PartWriter.FIRST_FREE_LOCAL;

  private record Local(int slot, ValueType type) {}

  /** The loader emits the load of a value that this method does not compute. */
  ExprWriter(MethodVisitor code, Emitter emitter, Consumer<Expr> loader, KernelClass owner) {
    this.code = code;
    this.emitter = emitter;
    this.loader = loader;
    this.owner = owner;
  }

  /** Computes a node. Its arguments must be computed already, or be ones that the loader finds. */
  void compute(Expr node) {
    if (!(node instanceof Apply apply) || apply.operator() instanceof RecordOperator) {
      loader.accept(node);
    } else if (Emitter.isCall(apply)) {
      call(apply);
    } else {
      operate(apply, (Op) apply.operator());
    }
    storeInLocal(node, ValueType.of(node));
  }

  /** Pushes a value, converted to the wanted type. */
  void push(Expr node, ValueType wanted) {
    if (node instanceof Constant constant && wanted != ValueType.REAL) {
      emitter.constant(constant.value(), wanted);
      return;
    }
    Local local = locals.get(node);
    if (local == null) {
      if (node instanceof Constant constant) {
        emitter.constant(constant.value(), ValueType.REAL);
      } else {
        loader.accept(node);
      }
      local = storeInLocal(node, ValueType.REAL);
    }
    code.visitVarInsn(emitter.loadOpcode(local.type), local.slot);
    if (local.type != wanted && local.type != ValueType.REAL) {
      emitter.convert(local.type, ValueType.REAL);
    }
    if (local.type != wanted && wanted != ValueType.REAL) {
      emitter.convert(ValueType.REAL, wanted);
    }
  }

  int newLocal() {
    nextLocal += 2;
    return nextLocal - 2;
  }

  private void operate(Apply node, Op op) {
    switch (op) {
      case IF -> {
        push(node.argument(2), ValueType.REAL);
        push(node.argument(1), ValueType.REAL);
        push(node.argument(0), ValueType.BOOLEAN);
      }
      case SHIFT_LEFT, SHIFT_RIGHT -> {
        push(node.argument(0), ValueType.BITS);
        code.visitLdcInsn((int) ((Constant) node.argument(1)).value());
      }
      case AND, OR, NOT, BIT_AND, BIT_OR, BIT_XOR, BIT_ADD ->
          node.arguments().forEach(argument -> push(argument, ValueType.of(node)));
      default -> node.arguments().forEach(argument -> push(argument, ValueType.REAL));
    }
    emitter.operate(op);
  }

  private void call(Apply node) {
    KernelClass.pushField(code, "operators", Operator[].class);
    code.visitLdcInsn(owner.addOperator(node.operator()));
    code.visitInsn(AALOAD);
    for (int i = 0; i < 3; i++) {
      push(i < node.arguments().size() ? node.argument(i) : Constant.ZERO, ValueType.REAL);
    }
    String operator = Type.getInternalName(Operator.class);
    code.visitMethodInsn(INVOKEINTERFACE, operator, "evaluate", "(DDD)D", true);
  }

  private Local storeInLocal(Expr node, ValueType type) {
    Local local = new Local(newLocal(), type);
    code.visitVarInsn(emitter.loadOpcode(type) + ISTORE - ILOAD, local.slot);
    locals.put(node, local);
    return local;
  }
}
