package lagwise.models.internal.check;

import java.util.List;
import java.util.Set;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Marker;
import lagwise.models.internal.syntax.Node;

/** Resolves what a queued event assigns, where {@code later(x)} is x as it is at the firing. */
final class QueuedValueResolver extends Resolver {
  QueuedValueResolver(CheckContext context, SymbolTable names) {
    super(context, names);
  }

  Expr value(Node node) {
    Expr value = withoutNoise(node);
    Set<Expr> late = Exprs.dependents(List.of(value), part -> part.is(Marker.LATER));
    if (late.stream().anyMatch(Delays::readsThePast)) {
      throw context.error(node.token(), "put 'later' around a delayed value, and not inside it");
    }
    return value;
  }

  @Override
  Expr call(Node.Call call) {
    if (!call.token().is("later")
        || !call.subscripts().isEmpty()
        || find(call.token()).isPresent()) {
      return super.call(call);
    }
    checkArity(call.token(), call.arguments(), 1, false);
    return Expr.apply(Marker.LATER, resolve(call.arguments().get(0)));
  }
}
