package lagwise.models.spi;

import java.util.List;
import lagwise.kernel.spi.expr.Expr;

/**
 * What a model marks for R0. Both lists are empty if it marks nothing.
 *
 * @param states the indices of the infected states, ascending
 * @param terms for each of them the new infections in its equation, or 0
 */
public record Infections(List<Integer> states, List<Expr> terms) {}
