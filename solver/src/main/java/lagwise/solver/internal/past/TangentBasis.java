package lagwise.solver.internal.past;

import java.util.stream.IntStream;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Tangents;

/**
 * Orthonormalises a lane's tangent vectors together with their history, by modified Gram-Schmidt,
 * for Lyapunov exponents (Farmer, Physica D 4, 1982, 366-393). The inner product uses the present
 * value and equally spaced samples of the history, so it does not depend on the mesh.
 */
public final class TangentBasis {
  /** What is left of a vector is rounding error if it is below this fraction of its length. */
  private static final double RANK_TOLERANCE = 1e-13;

  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;
  private final Tangents tangents;
  private final int sampleTimes;

  /** For each component that has a past, where each vector's coefficients begin in a segment. */
  private final int[][] fields;

  private final double[][] samples;

  /** Old vector j is the sum over i up to j of {@code weights[j][i]} times new vector i. */
  private final double[][] weights;

  /** One number of each vector, as offsets in the tile. */
  private final int[] offsets;

  TangentBasis(Rows rows, SegmentRing ring, Tangents tangents) {
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    this.tangents = tangents;
    int count = tangents.count();
    fields =
        IntStream.of(ring.states)
            .map(state -> state - tangents.state(0, 0))
            .filter(component -> component >= 0 && component < tangents.size())
            .mapToObj(
                component ->
                    IntStream.range(0, count)
                        .map(vector -> ring.field(tangents.state(vector, component)))
                        .toArray())
            .toArray(int[][]::new);
    sampleTimes = fields.length == 0 ? 0 : 4 * count + 12;
    samples = new double[count][tangents.size() + sampleTimes * fields.length];
    weights = new double[count][count];
    offsets = new int[count];
  }

  /** Returns the norm of a vector's part orthogonal to those before it: the diagonal of R in QR. */
  public double length(int vector) {
    return weights[vector][vector];
  }

  void orthonormalise(int lane) {
    sample(lane);
    factorise();
    for (int component = 0; component < tangents.size(); component++) {
      for (int vector = 0; vector < offsets.length; vector++) {
        int index = rows.index(tangents.state(vector, component));
        offsets[vector] = tile.offset(rows.state.row(index)) + lane;
      }
      combine();
    }
    if (fields.length > 0) {
      int open = ring.open(lane);
      int oldest = ring.find(lane, ring.horizon(lane));
      for (int slot = oldest; slot != open; slot = ring.after(lane, slot)) {
        combineSegment(lane, slot);
      }
    }
  }

  private void sample(int lane) {
    int next = 0;
    for (; next < tangents.size(); next++) {
      for (int vector = 0; vector < samples.length; vector++) {
        samples[vector][next] =
            tile.get(rows.state, rows.index(tangents.state(vector, next)), lane);
      }
    }
    double now = tile.get(rows.time, lane);
    double maxDelay = now - ring.horizon(lane);
    double weight = 1 / Math.sqrt(sampleTimes);
    for (int i = 0; i < sampleTimes; i++) {
      double time = now - maxDelay * (i + 0.5) / sampleTimes;
      int slot = ring.find(lane, time);
      for (int[] component : fields) {
        for (int vector = 0; vector < samples.length; vector++) {
          samples[vector][next] = weight * ring.value(lane, slot, component[vector], time);
        }
        next++;
      }
    }
  }

  private void factorise() {
    for (int vector = 0; vector < samples.length; vector++) {
      double[] own = samples[vector];
      double whole = Math.sqrt(dot(own, own));
      for (int earlier = 0; earlier < vector; earlier++) {
        double fraction = dot(own, samples[earlier]);
        weights[vector][earlier] = fraction;
        for (int i = 0; i < own.length; i++) {
          own[i] -= fraction * samples[earlier][i];
        }
      }
      double length = Math.sqrt(dot(own, own));
      length = length <= RANK_TOLERANCE * whole ? 0 : length;
      weights[vector][vector] = length;
      for (int i = 0; i < own.length; i++) {
        own[i] = length == 0 ? 0 : own[i] / length;
      }
    }
  }

  private void combineSegment(int lane, int slot) {
    for (int[] component : fields) {
      for (int term = 0; term < ring.terms; term++) {
        for (int vector = 0; vector < offsets.length; vector++) {
          offsets[vector] = tile.fieldOffset(lane, slot, component[vector] + term);
        }
        combine();
      }
    }
  }

  /** Replaces the old vectors' numbers at the offsets by those of the new ones. */
  private void combine() {
    double[] data = tile.data;
    for (int vector = 0; vector < offsets.length; vector++) {
      double rest = data[offsets[vector]];
      for (int earlier = 0; earlier < vector; earlier++) {
        rest -= weights[vector][earlier] * data[offsets[earlier]];
      }
      data[offsets[vector]] = length(vector) == 0 ? 0 : rest / length(vector);
    }
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
