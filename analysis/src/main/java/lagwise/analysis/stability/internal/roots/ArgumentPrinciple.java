package lagwise.analysis.stability.internal.roots;

import java.util.OptionalInt;
import org.hipparchus.complex.Complex;

/**
 * Counts the roots inside a rectangle as the winding number of det Delta(z) along its boundary. The
 * count is independent of any discretisation of the delays.
 */
final class ArgumentPrinciple {
  private static final int MAX_POINTS = 60_000;

  /** The determinant's argument, its logarithmic derivative, and the argument's likely rate. */
  private record Sample(Complex z, double phase, Complex logDerivative, double phaseRate) {}

  private final IrreducibleBlock block;
  private int points;

  private ArgumentPrinciple(IrreducibleBlock block) {
    this.block = block;
  }

  /** Returns how many roots lie right of a line, with multiplicity, if they can be counted. */
  static OptionalInt countRightOf(IrreducibleBlock block, double line) {
    double width = block.realPartBound(line) - line;
    double height = 1.5 * block.imaginaryPartBound(line);
    if (!((2 * height + width) * block.maxDelay < MAX_POINTS / 2.0)) {
      return OptionalInt.empty();
    }
    double right = line + 1.5 * width;
    // The lower half mirrors the upper.
    Complex[] corners = {
      new Complex(right, 0),
      new Complex(right, height),
      new Complex(line, height),
      new Complex(line, 0)
    };
    return asInteger(new ArgumentPrinciple(block).phaseChange(corners) / Math.PI);
  }

  /** Returns how many roots lie in the square of this half width. */
  static OptionalInt countAround(IrreducibleBlock block, Complex centre, double halfWidth) {
    Complex diagonal = new Complex(halfWidth, halfWidth);
    return countInside(block, centre.subtract(diagonal), centre.add(diagonal));
  }

  /** Returns how many roots lie in the rectangle with this lower left and upper right corner. */
  static OptionalInt countInside(IrreducibleBlock block, Complex low, Complex high) {
    Complex upperLeft = new Complex(low.getReal(), high.getImaginary());
    Complex lowerRight = new Complex(high.getReal(), low.getImaginary());
    double change =
        new ArgumentPrinciple(block).phaseChange(high, upperLeft, low, lowerRight, high);
    return asInteger(change / (2 * Math.PI));
  }

  private static OptionalInt asInteger(double windingNumber) {
    return Math.abs(windingNumber - Math.rint(windingNumber)) < 0.01
        ? OptionalInt.of((int) Math.rint(windingNumber))
        : OptionalInt.empty();
  }

  private double phaseChange(Complex... corners) {
    Sample last = sample(corners[0]);
    double total = 0;
    for (int i = 1; i < corners.length; i++) {
      Sample next = sample(corners[i]);
      total += phaseChange(last, next, 0);
      last = next;
    }
    return total;
  }

  /** Bisects a segment until its change of phase is small and agrees with the trapezoidal rule. */
  private double phaseChange(Sample from, Sample to, int depth) {
    Complex step = to.z().subtract(from.z());
    double change = Math.IEEEremainder(to.phase() - from.phase(), 2 * Math.PI);
    double expected =
        from.logDerivative().add(to.logDerivative()).multiply(step).getImaginary() / 2;
    double phaseRate = Math.max(from.phaseRate(), to.phaseRate());
    if (step.norm() * phaseRate < 1.5 && Math.abs(change - expected) < 0.1) {
      return change;
    }
    if (depth > 80 || points > MAX_POINTS || !Double.isFinite(change + expected)) {
      return Double.NaN;
    }
    Sample middle = sample(from.z().add(step.multiply(0.5)));
    double first = phaseChange(from, middle, depth + 1);
    return Double.isNaN(first) ? first : first + phaseChange(middle, to, depth + 1);
  }

  private Sample sample(Complex z) {
    points++;
    Determinant determinant = block.matrix.determinant(z);
    double phaseRate = Math.max(block.phaseRate(z), determinant.logDerivative().norm());
    return new Sample(z, determinant.phase(), determinant.logDerivative(), phaseRate);
  }
}
