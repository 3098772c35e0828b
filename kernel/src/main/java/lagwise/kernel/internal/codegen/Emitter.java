package lagwise.kernel.internal.codegen;

import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.RecordOperator;

/** The instructions that differ between scalar and vector code. All work on the operand stack. */
interface Emitter {
  /** How a value is held. */
  enum Shape {
    REAL,
    BITS,
    TRUTH;

    /** Returns how a node's value comes out. */
    static Shape of(Expr node) {
      if (!(node instanceof Apply apply && apply.operator() instanceof Op op)) {
        return REAL;
      }
      return switch (op) {
        case LESS, LESS_OR_EQUAL, EQUAL, AND, OR, NOT -> TRUTH;
        case BIT_AND, BIT_OR, BIT_XOR, BIT_ADD, SHIFT_LEFT, SHIFT_RIGHT -> BITS;
        default -> REAL;
      };
    }
  }

  /** Returns whether a node has no instructions of its own, and so calls its operator. */
  static boolean isCall(Expr node) {
    if (!(node instanceof Apply apply) || apply.operator() instanceof RecordOperator) {
      return false;
    }
    return !(apply.operator() instanceof Op op) || (Shape.of(node) == Shape.REAL && !op.isBasic());
  }

  /** Returns how many lanes one pass of the loop computes. */
  int width();

  /** Returns the instruction that loads a local of this shape. */
  int loadOpcode(Shape shape);

  /** Emits what must open a method. */
  void startMethod();

  /** Pushes elements, given code that pushes the array and the index. */
  void read(Runnable place);

  /** Pushes one number for all lanes, given code that pushes it. */
  void broadcast(Runnable number);

  /** Stores a local, given code that pushes the array and the index. */
  void write(Runnable value, Runnable place);

  void constant(double value, Shape shape);

  /** Converts between a real and either other shape. */
  void convert(Shape from, Shape to);

  /** Applies an operator; a choice takes its operands in reverse order. */
  void operate(Op op);

  /** Starts the flags in a local. */
  void startFlags(int local);

  /** Adds a truth to the flags, given code that pushes the number of the first lane's bit. */
  void addFlag(int local, Runnable truth, Runnable bit);

  /** Pushes the flags as a long. */
  void endFlags(int local);
}
