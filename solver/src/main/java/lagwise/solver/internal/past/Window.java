package lagwise.solver.internal.past;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Tile;

/**
 * The integrals over one range of ages, and the rows in which composite Gauss-Legendre quadrature
 * sums them. The age is the integration variable: how long before the point's time.
 */
public final class Window {
  /** Gauss's four nodes on a panel of length 1, and their weights. */
  private static final double[] NODES = {
    0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970262
  };

  private static final double[] WEIGHTS = {
    0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692
  };

  /** The states that are read at the age plus an offset, from one cached segment. */
  record Read(Variable offset, Variable start, Variable inverse, Map<Integer, Tile.Block> blocks) {}

  final Variable minAge;
  final Variable maxAge;

  /** The current panel. */
  final Variable left;

  final Variable length;

  /** Each integrand, with the row that its integral is summed in. */
  final Map<Expr, Variable> sums = new LinkedHashMap<>();

  final Map<Variable, Read> reads = new LinkedHashMap<>();
  private final Tile tile;
  private final int terms;

  Window(Tile tile, Variable minAge, Variable maxAge, int terms) {
    this.tile = tile;
    this.terms = terms;
    this.minAge = minAge;
    this.maxAge = maxAge;
    left = tile.row();
    length = tile.row();
  }

  /** Returns a state's value, or its derivative, at the age plus an offset. */
  public Expr value(Variable state, Variable offset) {
    Read read =
        reads.computeIfAbsent(
            offset, absent -> new Read(offset, tile.row(), tile.row(), new LinkedHashMap<>()));
    List<Variable> block =
        read.blocks.computeIfAbsent(state.index(), absent -> tile.block(terms)).rows();
    Expr x = Variable.TIME.minus(offset).minus(read.start).minus(Variable.AGE).times(read.inverse);
    return Delays.isDerivative(state)
        ? Segment.derivative(block, x).times(read.inverse)
        : Segment.value(block, x);
  }

  /** Returns the row that holds an integral once the window has been read. */
  public Variable integral(Expr integrand) {
    return sums.computeIfAbsent(integrand, absent -> tile.row());
  }

  /** Returns the integral across the current panel. */
  Expr acrossPanel(Expr integrand) {
    return acrossPanel(integrand, NODES, WEIGHTS);
  }

  Expr acrossPanel(Expr integrand, double[] nodes, double[] weights) {
    Expr sum = Constant.ZERO;
    for (int i = 0; i < nodes.length; i++) {
      Expr age = length.fma(Expr.number(nodes[i]), left);
      sum =
          Exprs.substitute(integrand, Map.of(Variable.AGE, age)).fma(Expr.number(weights[i]), sum);
    }
    return sum.times(length);
  }
}
