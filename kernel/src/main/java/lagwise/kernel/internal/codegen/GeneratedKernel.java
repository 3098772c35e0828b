package lagwise.kernel.internal.codegen;

import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;

/** The base of generated kernels: their fields, and the helpers that their code calls. */
abstract class GeneratedKernel extends Kernel {
  /** For each flag and lane, the number whose bit pattern is that flag's bit in the result. */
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

  /** Returns the order in which a swap takes the places of a vector. */
  static int[] swapOrder(int distance) {
    return IntStream.range(0, VectorSupport.LENGTH).map(place -> place ^ distance).toArray();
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

  /** Chooses between bit patterns, for which the JIT has an instruction that needs no branch. */
  static double choose(double otherwise, double then, boolean condition) {
    long first = Double.doubleToRawLongBits(then);
    long second = Double.doubleToRawLongBits(otherwise);
    return Double.longBitsToDouble(condition ? first : second);
  }
}
