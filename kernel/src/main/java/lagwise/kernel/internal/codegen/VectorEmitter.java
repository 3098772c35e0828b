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
import lagwise.kernel.internal.codegen.Emitter.ValueType;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.RecordOperator;
import org.objectweb.asm.MethodVisitor;

/**
 * Emits calls to the Vector API. It names the classes only in strings, so no source file needs the
 * incubator module to compile or to run.
 */
final class VectorEmitter implements Emitter {
  private static final String PACKAGE = VectorSupport.MODULE.replace('.', '/') + "/";
  private static final String DOUBLES = PACKAGE + "DoubleVector";
  private static final String LONGS = PACKAGE + "LongVector";
  private static final String MASK = PACKAGE + "VectorMask";
  private static final String SHUFFLE = PACKAGE + "VectorShuffle";
  private static final String OPERATORS = PACKAGE + "VectorOperators";
  private static final String VECTOR = descriptor(PACKAGE + "Vector");
  private static final String SPECIES = descriptor(PACKAGE + "VectorSpecies");

  /** Before JDK 21, {@code VectorMask.toLong} allocates, so flags accumulate in a vector. */
  private static final boolean MASKS_TO_LONG = Runtime.version().feature() >= 21;

  /** Padding past C2's {@code FreqInlineSize}: inlined parts would share one inlining budget. */
  private static final int NEVER_INLINED_BYTES = 326;

  private final MethodVisitor code;
  private final ScalarEmitter scalar;

  VectorEmitter(MethodVisitor code) {
    this.code = code;
    this.scalar = new ScalarEmitter(code);
  }

  @Override
  public int loadOpcode(ValueType valueType) {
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
    create(DOUBLES, "broadcast", "D", number);
  }

  @Override
  public void read(Runnable address) {
    create(DOUBLES, "fromArray", "[DI", address);
  }

  @Override
  public void write(Runnable value, Runnable address) {
    value.run();
    address.run();
    call(DOUBLES, "intoArray", "[DI", "V");
  }

  @Override
  public void constant(double value, ValueType valueType) {
    if (valueType == ValueType.BITS) {
      create(LONGS, "broadcast", "J", () -> scalar.constant(value, valueType));
      return;
    }
    broadcast(() -> scalar.constant(value, ValueType.REAL));
    if (valueType == ValueType.BOOLEAN) {
      convert(ValueType.REAL, valueType);
    }
  }

  @Override
  public void convert(ValueType from, ValueType to) {
    if (from == ValueType.BOOLEAN) {
      constant(0, ValueType.REAL);
      code.visitInsn(SWAP);
      constant(1, ValueType.REAL);
      code.visitInsn(SWAP);
      operate(Op.IF);
    } else if (from == ValueType.BITS) {
      call(LONGS, "reinterpretAsDoubles", "", descriptor(DOUBLES));
    } else if (to == ValueType.BITS) {
      call(DOUBLES, "reinterpretAsLongs", "", descriptor(LONGS));
    } else {
      constant(0, ValueType.REAL);
      compare("NE");
    }
  }

  @Override
  public void operate(Op op) {
    switch (op) {
      case ADD -> call(DOUBLES, "add", VECTOR, descriptor(DOUBLES));
      case SUBTRACT -> call(DOUBLES, "sub", VECTOR, descriptor(DOUBLES));
      case MULTIPLY -> call(DOUBLES, "mul", VECTOR, descriptor(DOUBLES));
      case DIVIDE -> call(DOUBLES, "div", VECTOR, descriptor(DOUBLES));
      case MIN -> call(DOUBLES, "min", VECTOR, descriptor(DOUBLES));
      case MAX -> call(DOUBLES, "max", VECTOR, descriptor(DOUBLES));
      case FMA -> call(DOUBLES, "fma", VECTOR + VECTOR, descriptor(DOUBLES));
      case NEGATE -> call(DOUBLES, "neg", "", descriptor(DOUBLES));
      case ABS -> call(DOUBLES, "abs", "", descriptor(DOUBLES));
      case SQRT -> call(DOUBLES, "sqrt", "", descriptor(DOUBLES));
      case LESS -> compare("LT");
      case LESS_OR_EQUAL -> compare("LE");
      case EQUAL -> compare("EQ");
      case IF -> call(DOUBLES, "blend", VECTOR + descriptor(MASK), descriptor(DOUBLES));
      case AND -> call(MASK, "and", descriptor(MASK), descriptor(MASK));
      case OR -> call(MASK, "or", descriptor(MASK), descriptor(MASK));
      case NOT -> call(MASK, "not", "", descriptor(MASK));
      case BIT_AND -> call(LONGS, "and", VECTOR, descriptor(LONGS));
      case BIT_OR -> call(LONGS, "or", VECTOR, descriptor(LONGS));
      case BIT_ADD -> call(LONGS, "add", VECTOR, descriptor(LONGS));
      case BIT_XOR -> {
        operator("XOR", "Associative");
        code.visitInsn(SWAP);
        call(LONGS, "lanewise", descriptor(OPERATORS + "$Binary") + VECTOR, descriptor(LONGS));
      }
      case SHIFT_LEFT -> shift("LSHL");
      case SHIFT_RIGHT -> shift("LSHR");
      default -> throw new IllegalStateException("no instruction for " + op);
    }
  }

  /** Emits a permutation or blend of a transpose, whose arguments are on the stack. */
  void shuffle(RecordOperator step, KernelClass owner) {
    int number = step.number();
    VectorEmitter init = new VectorEmitter(owner.initializer);
    if (RecordTranspose.swapsTwoLanes(step)) {
      swapTwoLanes();
    } else if (step.kind() == RecordOperator.Kind.SWAP) {
      owner.pushConstant(
          code, "SWAP" + number, descriptor(SHUFFLE), () -> init.swapShuffle(number));
      call(DOUBLES, "rearrange", descriptor(SHUFFLE), descriptor(DOUBLES));
    } else {
      owner.pushConstant(code, "MIX" + number, descriptor(MASK), () -> init.blendMask(number));
      operate(Op.IF);
    }
  }

  private void swapShuffle(int distance) {
    Runnable order =
        () -> {
          code.visitLdcInsn(distance);
          code.visitMethodInsn(INVOKESTATIC, KernelClass.BASE, "swapOrder", "(I)[I", false);
        };
    create(SHUFFLE, "fromValues", "[I", order);
  }

  private void blendMask(int bit) {
    LongStream lanes = LongStream.range(0, VectorSupport.LENGTH);
    long mask = lanes.filter(i -> (i & bit) != 0).map(i -> 1L << i).sum();
    create(MASK, "fromLong", "J", () -> code.visitLdcInsn(mask));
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
    call(DOUBLES, "lane", "I", "D");
    call(DOUBLES, "withLane", "ID", descriptor(DOUBLES));
  }

  @Override
  public void startFlags(int local) {
    if (MASKS_TO_LONG) {
      scalar.startFlags(local);
    } else {
      constant(0, ValueType.BITS);
      code.visitVarInsn(ASTORE, local);
    }
  }

  @Override
  public void addFlag(int local, Runnable condition, Runnable bit) {
    if (MASKS_TO_LONG) {
      condition.run();
      call(MASK, "toLong", "", "J");
      scalar.setBits(local, bit);
      return;
    }
    constant(0, ValueType.REAL);
    read(
        () -> {
          code.visitFieldInsn(GETSTATIC, KernelClass.BASE, "FLAG_BITS", "[D");
          bit.run();
        });
    condition.run();
    operate(Op.IF);
    convert(ValueType.REAL, ValueType.BITS);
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
      call(LONGS, "reduceLanes", operator("OR", "Associative"), "J");
    }
  }

  private void compare(String name) {
    String operator = operator(name, "Comparison");
    code.visitInsn(SWAP);
    call(DOUBLES, "compare", operator + VECTOR, descriptor(MASK));
  }

  private void shift(String name) {
    String operator = operator(name, "Binary");
    code.visitInsn(SWAP);
    code.visitInsn(I2L);
    call(LONGS, "lanewise", operator + "J", descriptor(LONGS));
  }

  /** Pushes a constant of {@code VectorOperators}, and returns its type descriptor. */
  private String operator(String name, String kind) {
    String type = descriptor(OPERATORS + "$" + kind);
    code.visitFieldInsn(GETSTATIC, OPERATORS, name, type);
    return type;
  }

  /** Calls a static factory, whose first argument is the preferred species. */
  private void create(String owner, String name, String parameters, Runnable arguments) {
    code.visitFieldInsn(
        GETSTATIC, owner.equals(LONGS) ? LONGS : DOUBLES, "SPECIES_PREFERRED", SPECIES);
    arguments.run();
    code.visitMethodInsn(
        INVOKESTATIC, owner, name, "(" + SPECIES + parameters + ")" + descriptor(owner), false);
  }

  private void call(String owner, String name, String parameters, String result) {
    code.visitMethodInsn(INVOKEVIRTUAL, owner, name, "(" + parameters + ")" + result, false);
  }

  private static String descriptor(String name) {
    return "L" + name + ";";
  }
}
