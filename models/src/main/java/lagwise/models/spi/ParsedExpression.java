package lagwise.models.spi;

import java.util.List;
import lagwise.diagnostics.Diagnostic;
import lagwise.kernel.spi.expr.Expr;

/** An expression of a model's names, and the warnings about its text. */
public record ParsedExpression(Expr value, List<Diagnostic> diagnostics) {}
