package lagwise.models.internal.check;

import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.models.ModelNames;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.syntax.ExpressionParser;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Source;
import lagwise.models.spi.ParsedExpression;
import lagwise.solver.spi.system.Diffusion;

/** Parses further expressions and looks up names in a checked model. Immutable. */
public final class Scope {
  private final SymbolTable names;

  Scope(SymbolTable names) {
    this.names = names;
  }

  /** Evaluates a text that uses only numbers and built-in names. */
  public static double constant(Source source) {
    Node node = ExpressionParser.parse(source);
    Expr value =
        new Resolver(new CheckContext(source), new SymbolTable()).timeInvariant(node, "a number");
    if (value instanceof Constant constant && Double.isFinite(constant.value())) {
      return constant.value();
    }
    throw source.error(node.token(), "this is not a finite number");
  }

  public ParsedExpression parse(Source source) {
    return read(source, new Resolver(new CheckContext(source), names));
  }

  public ParsedExpression measure(Source source, Map<String, Supplier<Expr>> extraNames) {
    return read(source, new MeasureResolver(new CheckContext(source), names, extraNames));
  }

  private static ParsedExpression read(Source source, Resolver resolver) {
    Expr value = resolver.withoutNoise(ExpressionParser.parse(source));
    CausalityCheck.check(resolver.context, List.of(value), Map.of(), List.of());
    return new ParsedExpression(value, resolver.context.diagnostics());
  }

  /** Returns what a name stands for; for a function, its body. */
  public Optional<Expr> find(String name) {
    return names.findSpelled(name).map(Symbol::value);
  }

  /** Returns the value of a parameter, or of a named expression without noise. */
  public Optional<Expr> column(String name) {
    return names
        .findSpelled(name)
        .filter(
            symbol -> symbol.kind() == Symbol.Kind.PARAMETER || symbol.kind() == Symbol.Kind.NAMED)
        .map(Symbol::value)
        .filter(value -> !Exprs.contains(value, Diffusion::isNoise));
  }

  /** Returns what a name is, such as "a named expression". */
  public Optional<String> describe(String name) {
    return names.findSpelled(name).map(symbol -> symbol.kind().phrase());
  }

  /** Returns the names of an array's elements, or just the name if it is not an array's. */
  public List<String> elements(String name) {
    ArrayShape shape = names.shape(name);
    return new AbstractList<>() {
      @Override
      public String get(int position) {
        return shape.name(name, position);
      }

      @Override
      public int size() {
        return (int) shape.size();
      }
    };
  }

  /** Says why a known name that is not {@link #settable} cannot be given a value. */
  public Optional<String> whyNotSettable(String name) {
    String bare = ModelNames.withoutSubscripts(name);
    ModelArray array = names.array(bare);
    if (array == null) {
      return names.findSpelled(name).map(symbol -> notAnInput(name, symbol.kind()));
    }
    if (array.kind == Symbol.Kind.NAMED) {
      return Optional.of(notAnInput(name, array.kind));
    }
    if (name.equals(bare)) {
      return Optional.of(
          "'%s' is an array; name one element, such as %s, or multiply the array by a parameter in the model"
              .formatted(name, array.shape.name(name, 0)));
    }
    return Optional.of(
        names.findSpelled(name).isEmpty()
            ? "there is no '%s', as '%s' runs over %s".formatted(name, bare, array.shape)
            : "'%1$s' is a zero of a matrix that is mostly zeros, so it is left out of the model; to give it values, add: param %1$s = 0"
                .formatted(name));
  }

  private static String notAnInput(String name, Symbol.Kind kind) {
    String rule = "only parameters and states can be given values";
    return "'%s' is %s; %s".formatted(name, kind.phrase(), rule);
  }

  /** Returns the variable of a name that is a parameter, a state or an initial value. */
  public Optional<Expr> settable(String name) {
    return names.findSpelled(name).filter(symbol -> symbol.kind().isSettable()).map(Symbol::value);
  }

  /** Returns this scope with one more named expression. */
  public Scope with(String name, Expr value) {
    SymbolTable more = names.copy();
    more.define(name, new Symbol(Symbol.Kind.NAMED, value));
    return new Scope(more);
  }
}
