package lagwise.solver.internal.method;

import java.util.Arrays;
import java.util.List;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.Rows;

/**
 * The coefficients of Rodas5P (Steinebach, BIT 63, 2023): a stiffly accurate, L-stable Rosenbrock
 * method of order 5, with an error estimate and an interpolant of order 4.
 */
record Rodas() implements Scheme.Factory {

  static final double GAMMA = 0.21193756319429014;

  /** Where in the step each stage lies. */
  static final double[] NODES = {
    0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1, 1, 1
  };

  /** Each stage's weight on the partial derivative of the right-hand side by time. */
  static final double[] DRIFTS = {
    GAMMA, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069, 0, 0, 0
  };

  /** The result's weights on the stages. The last three stages' points are its partial sums. */
  static final double[] RESULT = {
    -7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256,
    0.030198172008377946, 1.0, 1.0, 1.0
  };

  /** Each stage's point, as weights on the stages before it. */
  static final double[][] POINTS = {
    {},
    {3},
    {2.849394379747939, 0.45842242204463923},
    {-6.954028509809101, 2.489845061869568, -10.358996098473584},
    {2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641},
    Arrays.copyOf(RESULT, 5),
    Arrays.copyOf(RESULT, 6),
    Arrays.copyOf(RESULT, 7)
  };

  /** What the stages before it add to each stage's right-hand side. */
  static final double[][] COUPLINGS = {
    {},
    {-14.155112264123755},
    {-17.97296035885952, -2.859693295451294},
    {147.12150275711716, -1.41221402718213, 71.68940251302358},
    {165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306},
    {
      24.854864614690072,
      -3.0009227002832186,
      47.4931110020768,
      5.5814197821558125,
      -0.6610691825249471
    },
    {
      30.91273214028599,
      -3.1208243349937974,
      77.79954646070892,
      34.28646028294783,
      -19.097331116725623,
      -28.087943162872662
    },
    {
      37.80277123390563,
      -3.2571969029072276,
      112.26918849496327,
      66.9347231244047,
      -40.06618937091002,
      -54.66780262877968,
      -9.48861652309627
    }
  };

  /** The weights of d0 to d2 in {@code (1 - x) y0 + x y1 + x (1 - x) (d0 + x d1 + x^2 d2)}. */
  static final double[][] DENSE = {
    {
      25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204,
      0.524948541321073, 1.1241088310450404, 0.4272876194431874, -0.17202221070155493
    },
    {
      -9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796,
      20.176138334709044, 15.98066361424651, -6.789040303419874, -6.710236069923372
    },
    {
      11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643,
      -52.072871366152654, -59.78993625266729, -0.15582684282751913, 4.883087185713722
    }
  };

  @Override
  public int order() {
    return 5;
  }

  @Override
  public int terms() {
    return 2 + DENSE.length;
  }

  /** It differentiates the lags' polynomials, so it must see them and not only their values. */
  @Override
  public List<Double> lookupNodes() {
    return List.of();
  }

  @Override
  public boolean estimatesError() {
    return true;
  }

  @Override
  public List<Object> identity() {
    return List.of("rodas5p");
  }

  @Override
  public Scheme bind(Rows rows, Segment segment, RhsEvaluator rhs) {
    return new Rosenbrock(rows, segment, rhs);
  }
}
