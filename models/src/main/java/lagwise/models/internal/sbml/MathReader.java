package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import lagwise.diagnostics.text.UserText;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.syntax.Limits;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** Reads SBML's subset of MathML into expressions, with function definitions inlined. */
final class MathReader {
  private static final String SYMBOLS = "http://www.sbml.org/sbml/symbols/";

  /** The value that SBML Level 3 fixes. */
  private static final double AVOGADRO = 6.02214179e23;

  /** Where names are looked up: among local parameters or a function's arguments, then ids. */
  private record Scope(ModelInstance instance, Map<String, Expr> locals) {}

  private final FlatModel model;
  private final Set<Component> activeFunctions = new HashSet<>();
  private int depth;
  private int size;

  MathReader(FlatModel model) {
    this.model = model;
  }

  /** Returns the formula of a rule or the like, unless there is no such rule or formula. */
  Optional<Expr> of(@Nullable Component owner) {
    return owner == null ? Optional.empty() : of(owner, Map.of());
  }

  Optional<Expr> of(Component owner, Map<String, Expr> locals) {
    XmlElement math = owner.element.child("math");
    return math == null || math.children.isEmpty()
        ? Optional.empty()
        : Optional.of(read(math, new Scope(owner.instance, locals)));
  }

  private Expr read(XmlElement node, Scope scope) {
    if (++depth > Limits.SBML_NESTING) {
      throw node.error("with its functions written out, this is nested more than 1,000 deep");
    }
    if (++size > Limits.SBML_OPERATIONS) {
      throw node.error("with functions written out, the formulas exceed 2,000,000 elements");
    }
    Expr value =
        switch (node.name) {
          case "math", "semantics" -> read(content(node), scope);
          case "apply" -> apply(node, scope);
          case "piecewise" -> piecewise(node, scope);
          case "ci" -> name(node, scope);
          case "cn" -> Expr.number(number(node));
          case "csymbol" -> symbol(node, scope);
          case "true" -> Constant.ONE;
          case "false" -> Constant.ZERO;
          case "pi" -> Expr.number(Math.PI);
          case "exponentiale" -> Expr.number(Math.E);
          case "infinity" -> Expr.number(Double.POSITIVE_INFINITY);
          case "notanumber" -> Expr.number(Double.NaN);
          default -> throw node.error("<{}> is not a value in SBML's MathML", node.name);
        };
    depth--;
    return value;
  }

  private static XmlElement content(XmlElement node) {
    if (node.children.size() != 1) {
      throw node.error("<{}> must hold one element", node.name);
    }
    return node.children.get(0);
  }

  private static Expr name(XmlElement node, Scope scope) {
    String id = node.text.toString().strip();
    Expr local = scope.locals.get(id);
    return local != null ? local : References.value(scope.instance.find(id, node), node);
  }

  private static double number(XmlElement node) {
    String[] parts = node.text.toString().strip().split("\\s+", -1);
    String type = node.optional("type");
    if (parts.length != (type.equals("e-notation") || type.equals("rational") ? 2 : 1)) {
      throw node.error("{} is not a number", UserText.quote(String.join(" ", parts)));
    }
    if (node.has("base") && !node.optional("base").equals("10")) {
      throw node.error("numbers in another base than 10 are not supported");
    }
    return switch (type) {
      case "e-notation" -> node.parse(parts[0] + "e" + parts[1]);
      case "rational" -> node.parse(parts[0]) / node.parse(parts[1]);
      case "", "real", "integer", "double" -> node.parse(parts[0]);
      default -> throw node.error("SBML has no numbers of type {}", UserText.quote(type));
    };
  }

  private static Expr symbol(XmlElement node, Scope scope) {
    return switch (node.required("definitionURL")) {
      case SYMBOLS + "time" ->
          Algebra.quotient(Variable.TIME, References.timeFactor(scope.instance));
      case SYMBOLS + "avogadro" -> Expr.number(AVOGADRO);
      default -> throw unsupportedSymbol(node);
    };
  }

  private static BadInputException unsupportedSymbol(XmlElement node) {
    return node.error(
        "the csymbol {} is not supported here", UserText.quote(node.optional("definitionURL")));
  }

  private Expr piecewise(XmlElement node, Scope scope) {
    XmlElement otherwise = node.child("otherwise");
    Expr value = otherwise == null ? Expr.number(Double.NaN) : read(content(otherwise), scope);
    for (int i = node.children.size() - 1; i >= 0; i--) {
      XmlElement piece = node.children.get(i);
      if (!piece.is("otherwise")) {
        if (!piece.is("piece") || piece.children.size() != 2) {
          throw piece.error("expected a <piece> with a value and a condition");
        }
        Expr condition = MathFunctions.truth(read(piece.children.get(1), scope));
        value = condition.select(read(piece.children.get(0), scope), value);
      }
    }
    return value;
  }

  private Expr apply(XmlElement node, Scope scope) {
    if (node.children.isEmpty()) {
      throw node.error("<apply> lacks its operator");
    }
    XmlElement operator = node.children.get(0);
    List<Expr> arguments = new ArrayList<>();
    Expr qualifier = null;
    for (XmlElement child : node.children.subList(1, node.children.size())) {
      if ((operator.is("root") && child.is("degree"))
          || (operator.is("log") && child.is("logbase"))) {
        qualifier = read(content(child), scope);
      } else {
        arguments.add(read(child, scope));
      }
    }
    if (operator.is("ci")) {
      return call(operator, arguments, scope.instance);
    }
    return operator.is("csymbol")
        ? applySymbol(operator, arguments, References.timeFactor(scope.instance))
        : MathFunctions.apply(operator, arguments, qualifier);
  }

  private Expr applySymbol(XmlElement symbol, List<Expr> arguments, Expr timeFactor) {
    switch (symbol.required("definitionURL")) {
      case SYMBOLS + "delay" -> {
        MathFunctions.checkCount(symbol, arguments, 2);
        Expr time = Variable.TIME.minus(Algebra.product(arguments.get(1), timeFactor));
        Expr value = arguments.get(0);
        model.hasDelays = true;
        return value instanceof Constant ? value : Expr.apply(Op.PAST, value, time);
      }
      case SYMBOLS + "rateOf" -> {
        MathFunctions.checkCount(symbol, arguments, 1);
        return Algebra.product(model.rateOf(arguments.get(0), symbol), timeFactor);
      }
      default -> throw unsupportedSymbol(symbol);
    }
  }

  private Expr call(XmlElement name, List<Expr> arguments, ModelInstance instance) {
    String id = name.text.toString().strip();
    Component function = instance.find(id, name).resolved();
    XmlElement lambda = function.isDeleted ? null : function.element.child("math");
    while (lambda != null && !lambda.is("lambda")) {
      lambda = lambda.children.size() == 1 ? lambda.children.get(0) : null;
    }
    if (lambda == null || lambda.children.size() != lambda.children("bvar").size() + 1) {
      throw name.error("{} is not a function with a formula", UserText.quote(id));
    }
    MathFunctions.checkCount(name, arguments, lambda.children.size() - 1);
    if (!activeFunctions.add(function)) {
      throw name.error("the function {} calls itself", UserText.quote(id));
    }
    Map<String, Expr> formals = new HashMap<>();
    for (XmlElement formal : lambda.children("bvar")) {
      if (formals.put(content(formal).text.toString().strip(), arguments.get(formals.size()))
          != null) {
        throw formal.error("the function has two arguments of this name");
      }
    }
    Expr value = read(lambda.children.get(arguments.size()), new Scope(function.instance, formals));
    activeFunctions.remove(function);
    return value;
  }
}
