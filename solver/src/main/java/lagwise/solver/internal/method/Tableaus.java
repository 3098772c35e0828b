package lagwise.solver.internal.method;

/** The coefficients of the methods up to order 5. */
final class Tableaus {
  private static final double[][] NONE = {};

  private Tableaus() {}

  /** Heun (1900): two evaluations a step. */
  static Tableau heun() {
    double[][] stages = {{}, {1}, {0.5, 0.5}};
    return Tableau.checked(2, new double[] {0, 1, 1}, stages, NONE, NONE);
  }

  /** Bogacki and Shampine (1989): three evaluations a step. */
  static Tableau bogackiShampine() {
    return Tableau.checked(
        3,
        new double[] {0, 0.5, 0.75, 1},
        new double[][] {{}, {0.5}, {0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}},
        new double[][] {{5.0 / 72, -1.0 / 12, -1.0 / 9, 1.0 / 8}},
        NONE);
  }

  /** Kutta (1901): four evaluations a step. */
  static Tableau classical() {
    return Tableau.checked(
        4,
        new double[] {0, 0.5, 0.5, 1, 1},
        new double[][] {{}, {0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
        NONE,
        NONE);
  }

  /** Dormand and Prince (1980), with Shampine's interpolant (1986): six evaluations a step. */
  static Tableau dormandPrince5() {
    return Tableau.checked(
        5,
        new double[] {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1},
        new double[][] {
          {},
          {0.2},
          {3.0 / 40, 9.0 / 40},
          {44.0 / 45, -56.0 / 15, 32.0 / 9},
          {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
          {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
          {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
        },
        new double[][] {
          {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40}
        },
        new double[][] {
          {
            -12715105075.0 / 11282082432.0,
            0,
            87487479700.0 / 32700410799.0,
            -10690763975.0 / 1880347072,
            701980252875.0 / 199316789632.0,
            -1453857185.0 / 822651844,
            69997945.0 / 29380423
          }
        });
  }
}
