package lagwise.kernel.internal.codegen;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.RecordOperator.Kind;

/** Spells the traffic between rows and records as transposes in registers. */
final class Transposes {
  private Transposes() {}

  /** Returns a node that reads a field in terms of whole lines, and any other as it is. */
  static Expr read(Expr node, int width) {
    if (!(node instanceof Apply apply
        && apply.operator() instanceof RecordOperator field
        && field.kind() == Kind.FIELD)) {
      return node;
    }
    int within = field.number() % width;
    List<Expr> lines = new ArrayList<>();
    for (int lane = 0; lane < width; lane++) {
      lines.add(
          Expr.apply(new RecordOperator(Kind.LINE, field.row(), field.number() - within, lane)));
    }
    return swapped(butterfly(lines).get(within), within);
  }

  /** Returns each lane's line, given as many fields as a vector is wide. */
  static List<Expr> lines(List<Expr> fields) {
    return butterfly(
        IntStream.range(0, fields.size()).mapToObj(i -> swapped(fields.get(i), i)).toList());
  }

  /** Before JDK 25, C2 cannot rearrange two doubles, so each is moved by itself. */
  static boolean swapsTwoLanes(Operator operator) {
    return operator instanceof RecordOperator step
        && step.kind() == Kind.SWAP
        && VectorSupport.LENGTH == 2;
  }

  /** Gives vector i, at place p, what vector {@code i ^ p} has there. It undoes itself. */
  private static List<Expr> butterfly(List<Expr> vectors) {
    List<Expr> mixed = vectors;
    for (int bit = 1; bit < vectors.size(); bit *= 2) {
      List<Expr> next = new ArrayList<>();
      for (int i = 0; i < vectors.size(); i++) {
        next.add(
            Expr.apply(new RecordOperator(Kind.MIX, 0, bit, 0), mixed.get(i), mixed.get(i ^ bit)));
      }
      mixed = next;
    }
    return mixed;
  }

  private static Expr swapped(Expr vector, int distance) {
    return distance == 0
        ? vector
        : Expr.apply(new RecordOperator(Kind.SWAP, 0, distance, 0), vector);
  }
}
