package lagwise.kernel.internal.codegen;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.RecordOperator.Kind;

/**
 * Converts between vectors that hold one field of every lane's record, and chunks that hold
 * consecutive fields of one lane's record. This transpose runs in registers and replaces a gather
 * or scatter. {@link RecordOperator} describes the layout that it relies on.
 */
final class RecordTranspose {
  private RecordTranspose() {}

  /** Rewrites the read of a field as reads of chunks. Other nodes are returned unchanged. */
  static Expr expandRead(Expr node, int width) {
    if (!(node instanceof Apply apply
        && apply.operator() instanceof RecordOperator field
        && field.kind() == Kind.FIELD)) {
      return node;
    }
    int within = field.number() % width;
    List<Expr> chunks = new ArrayList<>();
    for (int lane = 0; lane < width; lane++) {
      chunks.add(
          Expr.apply(new RecordOperator(Kind.CHUNK, field.row(), field.number() - within, lane)));
    }
    return swapped(butterfly(chunks).get(within), within);
  }

  /** Returns each lane's chunk, given as many fields as a vector has lanes. */
  static List<Expr> toChunks(List<Expr> fields) {
    return butterfly(
        IntStream.range(0, fields.size()).mapToObj(i -> swapped(fields.get(i), i)).toList());
  }

  /** Before JDK 25, C2 cannot compile {@code rearrange} on two doubles, so it is avoided. */
  static boolean swapsTwoLanes(Operator operator) {
    return operator instanceof RecordOperator step
        && step.kind() == Kind.SWAP
        && VectorSupport.LENGTH == 2;
  }

  /** Moves lane p of vector {@code i ^ p} to lane p of vector i. This is its own inverse. */
  private static List<Expr> butterfly(List<Expr> vectors) {
    List<Expr> blended = vectors;
    for (int bit = 1; bit < vectors.size(); bit *= 2) {
      List<Expr> next = new ArrayList<>();
      for (int i = 0; i < vectors.size(); i++) {
        next.add(
            Expr.apply(
                new RecordOperator(Kind.BLEND, 0, bit, 0), blended.get(i), blended.get(i ^ bit)));
      }
      blended = next;
    }
    return blended;
  }

  private static Expr swapped(Expr vector, int distance) {
    return distance == 0
        ? vector
        : Expr.apply(new RecordOperator(Kind.SWAP, 0, distance, 0), vector);
  }
}
