package lagwise.models.internal.xpp;

import java.util.List;
import java.util.Optional;
import java.util.Set;

/** XPPAUT's built-in functions, and their counterparts in the model language. */
final class XppautFunctions {
  static final String SIGNED_MOD = "xpp_mod";
  static final String NONZERO = "xpp_nonzero";
  static final String MIN_DIVISOR = "2.23e-15";

  /** The functions that a translation defines if it calls them. */
  private static final List<String> HELPERS =
      List.of(
          "heav(x) = if(x < 0, 0, 1)",
          // Unlike a comparison, 'not' gives the solver no discontinuity to locate.
          NONZERO + "(b) = b + " + MIN_DIVISOR + "*(not b)",
          "xpp_max(a, b) = if(a > b, a, b)",
          "xpp_min(a, b) = if(a < b, a, b)",
          "ceil(x) = -floor(-x)",
          SIGNED_MOD
              + "(a, b) = mod(a, abs(b)) + 2*min(b, 0)*(b < 0 and a < 0 and mod(a, abs(b)) > 0)");

  private static final Set<String> UNARY =
      Set.of(
          "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "ln", "log",
          "log10", "sqrt", "abs", "sign", "heav", "flr", "ceil", "erf", "erfc");
  private static final Set<String> REDEFINABLE = Set.of("ceil", "erf", "erfc");
  private static final Set<String> BINARY = Set.of("atan2", "min", "max", "mod");
  private static final Set<String> SYNTAX =
      Set.of("t", "pi", "if", "then", "else", "not", "delay", "sum", "of", "shift");
  private static final Set<String> RANDOM = Set.of("ran", "normal", "poisson");
  private static final Set<String> MISSING =
      Set.of("besselj", "bessely", "besseli", "lgamma", "del_shft", "ishift", "hom_bcs", "set");

  private XppautFunctions() {}

  /** Returns the definition that a call of this function needs, if it is a helper. */
  static Optional<String> helper(String function) {
    return HELPERS.stream().filter(text -> text.startsWith(function + "(")).findFirst();
  }

  /** Older versions of XPPAUT or Lagwise lack some functions, so files may use their names. */
  static boolean isReserved(String key) {
    return SYNTAX.contains(key) || (arity(key) > 0 && !REDEFINABLE.contains(key));
  }

  /** Returns the number of arguments, or 0 if this is no supported function. */
  static int arity(String key) {
    return UNARY.contains(key) ? 1 : BINARY.contains(key) ? 2 : 0;
  }

  static String refusal(String key) {
    if (RANDOM.contains(key)) {
      return "random numbers are not supported; for a white noise in an equation, declare it with 'wiener'";
    }
    return MISSING.contains(key) ? "this function is not supported" : "there is no such function";
  }

  /** Returns the equivalent function. XPPAUT's min and max ignore a first argument that is NaN. */
  static String counterpart(String key, List<Term> arguments, boolean mayBeNaN) {
    return switch (key) {
      case "ln" -> "log";
      case "flr" -> "floor";
      case "min", "max" -> mayBeNaN ? "xpp_" + key : key;
      case "mod" -> arguments.get(1).value() > 0 ? "mod" : SIGNED_MOD;
      default -> key;
    };
  }
}
