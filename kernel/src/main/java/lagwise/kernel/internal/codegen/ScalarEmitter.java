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
import static org.objectweb.asm.Opcodes.L2I;
import static org.objectweb.asm.Opcodes.LADD;
import static org.objectweb.asm.Opcodes.LAND;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.LLOAD;
import static org.objectweb.asm.Opcodes.LOR;
import static org.objectweb.asm.Opcodes.LSHL;
import static org.objectweb.asm.Opcodes.LSTORE;
import static org.objectweb.asm.Opcodes.LUSHR;
import static org.objectweb.asm.Opcodes.LXOR;

import lagwise.kernel.internal.codegen.Emitter.Shape;
import lagwise.kernel.spi.expr.Op;
import org.objectweb.asm.MethodVisitor;

/** Emits code for one lane at a time. */
final class ScalarEmitter implements Emitter {
  private final MethodVisitor code;

  ScalarEmitter(MethodVisitor code) {
    this.code = code;
  }

  /** Turns the number on the stack into the offset that is its bit pattern. */
  static void bitsToInteger(MethodVisitor code) {
    code.visitMethodInsn(INVOKESTATIC, "java/lang/Double", "doubleToRawLongBits", "(D)J", false);
    code.visitInsn(L2I);
  }

  @Override
  public int width() {
    return 1;
  }

  @Override
  public int loadOpcode(Shape shape) {
    return switch (shape) {
      case REAL -> DLOAD;
      case BITS -> LLOAD;
      case TRUTH -> ILOAD;
    };
  }

  @Override
  public void startMethod() {}

  @Override
  public void broadcast(Runnable number) {
    number.run();
  }

  @Override
  public void read(Runnable place) {
    place.run();
    code.visitInsn(DALOAD);
  }

  @Override
  public void write(Runnable value, Runnable place) {
    place.run();
    value.run();
    code.visitInsn(DASTORE);
  }

  @Override
  public void constant(double value, Shape shape) {
    switch (shape) {
      case REAL -> code.visitLdcInsn(value);
      case BITS -> code.visitLdcInsn(Double.doubleToRawLongBits(value));
      case TRUTH -> code.visitInsn(value != 0 ? ICONST_1 : ICONST_0);
    }
  }

  @Override
  public void convert(Shape from, Shape to) {
    if (from == Shape.TRUTH) {
      code.visitInsn(I2D);
    } else if (from == Shape.BITS) {
      call("java/lang/Double", "longBitsToDouble", "(J)D");
    } else if (to == Shape.BITS) {
      call("java/lang/Double", "doubleToRawLongBits", "(D)J");
    } else {
      call(KernelWriter.BASE, "isTrue", "(D)Z");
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
      case LESS -> call(KernelWriter.BASE, "less", "(DD)Z");
      case LESS_OR_EQUAL -> call(KernelWriter.BASE, "lessOrEqual", "(DD)Z");
      case EQUAL -> call(KernelWriter.BASE, "equal", "(DD)Z");
      case IF -> call(KernelWriter.BASE, "choose", "(DDZ)D");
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
  public void addFlag(int local, Runnable truth, Runnable bit) {
    truth.run();
    code.visitInsn(I2L);
    setBits(local, bit);
  }

  /** Shifts the long on the stack to its place and adds it to the flags. */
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
