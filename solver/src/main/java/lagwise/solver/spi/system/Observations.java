package lagwise.solver.spi.system;

import java.util.List;
import lagwise.kernel.spi.expr.Expr;

/**
 * What to keep of each member.
 *
 * @param series evaluated at every output time
 * @param measures evaluated once, when a member ends well: arithmetic on measure operators, the
 *     span, initial values and the parameters as they were at the start. Windows and times are in
 *     those same terms
 */
public record Observations(List<Expr> series, List<Expr> measures) {}
