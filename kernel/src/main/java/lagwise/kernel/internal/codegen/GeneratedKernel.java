package lagwise.kernel.internal.codegen;

import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;

/** The base of generated kernels: their fields, and the helpers that their code calls. */
abstract class GeneratedKernel extends Kernel {
  /** Element i is the double whose bit pattern is {@code 1L << i}. */
  static final double[] FLAG_BITS =
      IntStream.range(0, 2 * Program.MAX_LANES)
          .mapToDouble(bit -> Double.longBitsToDouble(1L << bit))
          .toArray();

  final double[] scratch;
  final Operator[] operators;

  GeneratedKernel(double[] scratch, Operator[] operators) {
    this.scratch = scratch;
    this.operators = operators;
  }

  /** Returns the permutation that exchanges each lane i with lane {@code i ^ distance}. */
  static int[] swapOrder(int distance) {
    return IntStream.range(0, VectorSupport.LENGTH).map(lane -> lane ^ distance).toArray();
  }

  static boolean less(double a, double b) {
    return a < b;
  }

  static boolean lessOrEqual(double a, double b) {
    return a <= b;
  }

  static boolean equal(double a, double b) {
    return a == b;
  }

  static boolean isTrue(double a) {
    return a != 0;
  }

  /** Selects between longs, since the JIT compiles that to a conditional move without a branch. */
  static double choose(double otherwise, double then, boolean condition) {
    long first = Double.doubleToRawLongBits(then);
    long second = Double.doubleToRawLongBits(otherwise);
    return Double.longBitsToDouble(condition ? first : second);
  }
}
