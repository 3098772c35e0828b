package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.I2D;
import static org.objectweb.asm.Opcodes.I2L;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.ICONST_1;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IOR;
import static org.objectweb.asm.Opcodes.IXOR;
import static org.objectweb.asm.Opcodes.LADD;
import static org.objectweb.asm.Opcodes.LAND;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LOR;
import static org.objectweb.asm.Opcodes.LSHL;
import static org.objectweb.asm.Opcodes.LSTORE;
import static org.objectweb.asm.Opcodes.LUSHR;
import static org.objectweb.asm.Opcodes.LXOR;

import lagwise.kernel.internal.codegen.Emitter.ValueType;
import lagwise.kernel.spi.expr.Op;
import org.objectweb.asm.MethodVisitor;

/** Emits code for one lane at a time. */
record ScalarEmitter(MethodVisitor code) implements Emitter {

  @Override
  public int loadOpcode(ValueType type) {
    return switch (type) {
      case REAL -> DLOAD;
      case BITS -> LLOAD;
      case BOOLEAN -> ILOAD;
    };
  }

  @Override
  public void broadcast(Runnable number) {
    number.run();
  }

  @Override
  public void read(Runnable address) {
    address.run();
    code.visitInsn(DALOAD);
  }

  @Override
  public void write(Runnable value, Runnable address) {
    address.run();
    value.run();
    code.visitInsn(DASTORE);
  }

  @Override
  public void constant(double value, ValueType type) {
    switch (type) {
      case REAL -> code.visitLdcInsn(value);
      case BITS -> code.visitLdcInsn(Double.doubleToRawLongBits(value));
      case BOOLEAN -> code.visitInsn(value != 0 ? ICONST_1 : ICONST_0);
    }
  }

  @Override
  public void convert(ValueType from, ValueType to) {
    if (from == ValueType.BOOLEAN) {
      code.visitInsn(I2D);
    } else if (from == ValueType.BITS) {
      call("java/lang/Double", "longBitsToDouble", "(J)D");
    } else if (to == ValueType.BITS) {
      call("java/lang/Double", "doubleToRawLongBits", "(D)J");
    } else {
      call(KernelClass.BASE, "isTrue", "(D)Z");
    }
  }

  @Override
  public void operate(Op op) {
    switch (op) {
      case ADD -> code.visitInsn(DADD);
      case SUBTRACT -> code.visitInsn(DSUB);
      case MULTIPLY -> code.visitInsn(DMUL);
      case DIVIDE -> code.visitInsn(DDIV);
      case NEGATE -> code.visitInsn(DNEG);
      case FMA -> call("java/lang/Math", "fma", "(DDD)D");
      case ABS -> call("java/lang/Math", "abs", "(D)D");
      case SQRT -> call("java/lang/Math", "sqrt", "(D)D");
      case MIN -> call("java/lang/Math", "min", "(DD)D");
      case MAX -> call("java/lang/Math", "max", "(DD)D");
      case LESS -> call(KernelClass.BASE, "less", "(DD)Z");
      case LESS_OR_EQUAL -> call(KernelClass.BASE, "lessOrEqual", "(DD)Z");
      case EQUAL -> call(KernelClass.BASE, "equal", "(DD)Z");
      case IF -> call(KernelClass.BASE, "choose", "(DDZ)D");
      case AND -> code.visitInsn(IAND);
      case OR -> code.visitInsn(IOR);
      case NOT -> {
        code.visitInsn(ICONST_1);
        code.visitInsn(IXOR);
      }
      case BIT_AND -> code.visitInsn(LAND);
      case BIT_OR -> code.visitInsn(LOR);
      case BIT_XOR -> code.visitInsn(LXOR);
      case BIT_ADD -> code.visitInsn(LADD);
      case SHIFT_LEFT -> code.visitInsn(LSHL);
      case SHIFT_RIGHT -> code.visitInsn(LUSHR);
      default -> throw new IllegalStateException("no instruction for " + op);
    }
  }

  @Override
  public void startFlags(int local) {
    code.visitInsn(LCONST_0);
    code.visitVarInsn(LSTORE, local);
  }

  @Override
  public void addFlag(int local, Runnable condition, Runnable bit) {
    condition.run();
    code.visitInsn(I2L);
    setBits(local, bit);
  }

  /** Emits {@code flags |= top << bit}, where top is the long on the stack. */
  void setBits(int local, Runnable bit) {
    bit.run();
    code.visitInsn(LSHL);
    code.visitVarInsn(LLOAD, local);
    code.visitInsn(LOR);
    code.visitVarInsn(LSTORE, local);
  }

  @Override
  public void endFlags(int local) {
    code.visitVarInsn(LLOAD, local);
  }

  private void call(String owner, String name, String descriptor) {
    code.visitMethodInsn(INVOKESTATIC, owner, name, descriptor, false);
  }
}
