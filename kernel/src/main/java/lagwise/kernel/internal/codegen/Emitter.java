package lagwise.kernel.internal.codegen;

import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.expr.RecordOperator;

/** The instructions that differ between scalar and vector code. All work on the operand stack. */
interface Emitter {
  /** How a value is represented: as a double, as its raw long bits, or as a boolean or mask. */
  enum ValueType {
    REAL,
    BITS,
    BOOLEAN;

    static ValueType of(Expr node) {
      if (!(node instanceof Apply apply && apply.operator() instanceof Op op)) {
        return REAL;
      }
      return switch (op) {
        case LESS, LESS_OR_EQUAL, EQUAL, AND, OR, NOT -> BOOLEAN;
        case BIT_AND, BIT_OR, BIT_XOR, BIT_ADD, SHIFT_LEFT, SHIFT_RIGHT -> BITS;
        default -> REAL;
      };
    }
  }

  /** Returns whether a node is computed by calling {@link Operator#evaluate}, lane by lane. */
  static boolean isCall(Expr node) {
    if (!(node instanceof Apply apply) || apply.operator() instanceof RecordOperator) {
      return false;
    }
    return !(apply.operator() instanceof Op op)
        || (ValueType.of(node) == ValueType.REAL && !op.isBasic());
  }

  /** Returns the opcode that loads a local variable of this type. */
  int loadOpcode(ValueType type);

  /** Emits the start of a method. */
  default void startMethod() {}

  /** Emits an array load. {@code address} emits the array and the index. */
  void read(Runnable address);

  /** Emits the same value in every lane. {@code number} emits that value. */
  void broadcast(Runnable number);

  /** Emits an array store. {@code address} emits the array and the index. */
  void write(Runnable value, Runnable address);

  void constant(double value, ValueType type);

  /** Converts the top of the stack from or to {@link ValueType#REAL}. */
  void convert(ValueType from, ValueType to);

  /** Applies an operator. {@link Op#IF} expects its operands in reverse order. */
  void operate(Op op);

  /** Clears the local variable in which the flags accumulate. */
  void startFlags(int local);

  /** Sets the flags of the lanes in which a condition holds, from the index {@code bit} on. */
  void addFlag(int local, Runnable condition, Runnable bit);

  /** Pushes the flags as a long. */
  void endFlags(int local);
}
