package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.I2L;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.SWAP;

import java.util.stream.LongStream;
import lagwise.kernel.internal.codegen.Emitter.Shape;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.RecordOperator;
import org.objectweb.asm.MethodVisitor;

/**
 * Emits calls to the Vector API. This is the only place that knows of it, and only by name, so no
 * source needs the incubator module to compile or to run.
 */
final class VectorEmitter implements Emitter {
  private static final String PACKAGE = VectorSupport.MODULE.replace('.', '/') + "/";
  private static final String REALS = PACKAGE + "DoubleVector";
  private static final String BITS = PACKAGE + "LongVector";
  private static final String MASK = PACKAGE + "VectorMask";
  private static final String SHUFFLE = PACKAGE + "VectorShuffle";
  private static final String OPERATORS = PACKAGE + "VectorOperators";
  private static final String VECTOR = type(PACKAGE + "Vector");
  private static final String SPECIES = type(PACKAGE + "VectorSpecies");

  /** Before JDK 21, {@code VectorMask.toLong} allocates, so lanes' bits are blended instead. */
  private static final boolean MASKS_TO_LONG = Runtime.version().feature() >= 21;

  /** C2 inlines no method longer than this, and an inlined one would share its caller's budget. */
  private static final int NEVER_INLINED_BYTES = 326;

  private final MethodVisitor code;
  private final ScalarEmitter scalar;

  VectorEmitter(MethodVisitor code) {
    this.code = code;
    this.scalar = new ScalarEmitter(code);
  }

  @Override
  public int width() {
    return VectorSupport.LENGTH;
  }

  @Override
  public int loadOpcode(Shape shape) {
    return ALOAD;
  }

  @Override
  public void startMethod() {
    for (int i = 0; i < NEVER_INLINED_BYTES; i++) {
      code.visitInsn(NOP);
    }
  }

  @Override
  public void broadcast(Runnable number) {
    species(REALS);
    number.run();
    code.visitMethodInsn(
        INVOKESTATIC, REALS, "broadcast", "(" + SPECIES + "D)" + type(REALS), false);
  }

  @Override
  public void read(Runnable place) {
    species(REALS);
    place.run();
    code.visitMethodInsn(
        INVOKESTATIC, REALS, "fromArray", "(" + SPECIES + "[DI)" + type(REALS), false);
  }

  @Override
  public void write(Runnable value, Runnable place) {
    value.run();
    place.run();
    call(REALS, "intoArray", "[DI", "V");
  }

  @Override
  public void constant(double value, Shape shape) {
    String owner = shape == Shape.BITS ? BITS : REALS;
    species(owner);
    scalar.constant(value, shape == Shape.BITS ? shape : Shape.REAL);
    String descriptor = "(" + SPECIES + (shape == Shape.BITS ? "J)" : "D)") + type(owner);
    code.visitMethodInsn(INVOKESTATIC, owner, "broadcast", descriptor, false);
    if (shape == Shape.TRUTH) {
      convert(Shape.REAL, shape);
    }
  }

  @Override
  public void convert(Shape from, Shape to) {
    if (from == Shape.TRUTH) {
      constant(0, Shape.REAL);
      code.visitInsn(SWAP);
      constant(1, Shape.REAL);
      code.visitInsn(SWAP);
      operate(Op.IF);
    } else if (from == Shape.BITS) {
      call(BITS, "reinterpretAsDoubles", "", type(REALS));
    } else if (to == Shape.BITS) {
      call(REALS, "reinterpretAsLongs", "", type(BITS));
    } else {
      constant(0, Shape.REAL);
      compare("NE");
    }
  }

  @Override
  public void operate(Op op) {
    switch (op) {
      case ADD -> call(REALS, "add", VECTOR, type(REALS));
      case SUBTRACT -> call(REALS, "sub", VECTOR, type(REALS));
      case MULTIPLY -> call(REALS, "mul", VECTOR, type(REALS));
      case DIVIDE -> call(REALS, "div", VECTOR, type(REALS));
      case MIN -> call(REALS, "min", VECTOR, type(REALS));
      case MAX -> call(REALS, "max", VECTOR, type(REALS));
      case FMA -> call(REALS, "fma", VECTOR + VECTOR, type(REALS));
      case NEGATE -> call(REALS, "neg", "", type(REALS));
      case ABS -> call(REALS, "abs", "", type(REALS));
      case SQRT -> call(REALS, "sqrt", "", type(REALS));
      case LESS -> compare("LT");
      case LESS_OR_EQUAL -> compare("LE");
      case EQUAL -> compare("EQ");
      case IF -> call(REALS, "blend", VECTOR + type(MASK), type(REALS));
      case AND -> call(MASK, "and", type(MASK), type(MASK));
      case OR -> call(MASK, "or", type(MASK), type(MASK));
      case NOT -> call(MASK, "not", "", type(MASK));
      case BIT_AND -> call(BITS, "and", VECTOR, type(BITS));
      case BIT_OR -> call(BITS, "or", VECTOR, type(BITS));
      case BIT_ADD -> call(BITS, "add", VECTOR, type(BITS));
      case BIT_XOR -> {
        operator("XOR", "Associative");
        code.visitInsn(SWAP);
        call(BITS, "lanewise", type(OPERATORS + "$Binary") + VECTOR, type(BITS));
      }
      case SHIFT_LEFT -> shift("LSHL");
      case SHIFT_RIGHT -> shift("LSHR");
      default -> throw new IllegalStateException("no instruction for " + op);
    }
  }

  /** Applies a step of a transpose, whose arguments are on the stack. */
  void shuffle(RecordOperator step, HiddenClass owner) {
    int number = step.number();
    if (Transposes.swapsTwoLanes(step)) {
      swapTwoLanes();
    } else if (step.kind() == RecordOperator.Kind.SWAP) {
      owner.pushConstant(
          code,
          "SWAP" + number,
          type(SHUFFLE),
          making -> {
            new VectorEmitter(making).species(REALS);
            making.visitLdcInsn(number);
            making.visitMethodInsn(INVOKESTATIC, KernelWriter.BASE, "swapOrder", "(I)[I", false);
            making.visitMethodInsn(
                INVOKESTATIC, SHUFFLE, "fromValues", "(" + SPECIES + "[I)" + type(SHUFFLE), false);
          });
      call(REALS, "rearrange", type(SHUFFLE), type(REALS));
    } else {
      owner.pushConstant(
          code,
          "MIX" + number,
          type(MASK),
          making -> {
            new VectorEmitter(making).species(REALS);
            making.visitLdcInsn(
                LongStream.range(0, width())
                    .filter(place -> (place & number) != 0)
                    .map(place -> 1L << place)
                    .sum());
            making.visitMethodInsn(
                INVOKESTATIC, MASK, "fromLong", "(" + SPECIES + "J)" + type(MASK), false);
          });
      operate(Op.IF);
    }
  }

  /** Emits {@code x.withLane(0, x.lane(1)).withLane(1, x.lane(0))}. */
  private void swapTwoLanes() {
    code.visitInsn(DUP);
    code.visitInsn(DUP);
    copyLane(1, 0);
    code.visitInsn(SWAP);
    copyLane(0, 1);
  }

  /** Copies a lane of the top vector on the stack into the vector below, and leaves that one. */
  private void copyLane(int from, int to) {
    code.visitLdcInsn(to);
    code.visitInsn(SWAP);
    code.visitLdcInsn(from);
    call(REALS, "lane", "I", "D");
    call(REALS, "withLane", "ID", type(REALS));
  }

  @Override
  public void startFlags(int local) {
    if (MASKS_TO_LONG) {
      scalar.startFlags(local);
    } else {
      constant(0, Shape.BITS);
      code.visitVarInsn(ASTORE, local);
    }
  }

  @Override
  public void addFlag(int local, Runnable truth, Runnable bit) {
    if (MASKS_TO_LONG) {
      truth.run();
      call(MASK, "toLong", "", "J");
      scalar.setBits(local, bit);
      return;
    }
    constant(0, Shape.REAL);
    read(
        () -> {
          code.visitFieldInsn(GETSTATIC, KernelWriter.BASE, "FLAG_BITS", "[D");
          bit.run();
        });
    truth.run();
    operate(Op.IF);
    convert(Shape.REAL, Shape.BITS);
    code.visitVarInsn(ALOAD, local);
    operate(Op.BIT_OR);
    code.visitVarInsn(ASTORE, local);
  }

  @Override
  public void endFlags(int local) {
    if (MASKS_TO_LONG) {
      scalar.endFlags(local);
    } else {
      code.visitVarInsn(ALOAD, local);
      call(BITS, "reduceLanes", operator("OR", "Associative"), "J");
    }
  }

  private void compare(String name) {
    String operator = operator(name, "Comparison");
    code.visitInsn(SWAP);
    call(REALS, "compare", operator + VECTOR, type(MASK));
  }

  private void shift(String name) {
    String operator = operator(name, "Binary");
    code.visitInsn(SWAP);
    code.visitInsn(I2L);
    call(BITS, "lanewise", operator + "J", type(BITS));
  }

  /** Pushes an operator and returns its type. */
  private String operator(String name, String kind) {
    String type = type(OPERATORS + "$" + kind);
    code.visitFieldInsn(GETSTATIC, OPERATORS, name, type);
    return type;
  }

  private void species(String owner) {
    code.visitFieldInsn(GETSTATIC, owner, "SPECIES_PREFERRED", SPECIES);
  }

  private void call(String owner, String name, String parameters, String result) {
    code.visitMethodInsn(INVOKEVIRTUAL, owner, name, "(" + parameters + ")" + result, false);
  }

  private static String type(String name) {
    return "L" + name + ";";
  }
}
