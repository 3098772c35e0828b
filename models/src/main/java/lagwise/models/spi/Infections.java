package lagwise.models.spi;

import java.util.List;
import lagwise.kernel.spi.expr.Expr;

/**
 * The infected compartments and new-infection terms of the next-generation method for R0. Both
 * lists are empty if the model declares none.
 *
 * @param states the indices of the infected states, ascending
 * @param terms for each of them the rate of new infections in its equation, or 0
 */
public record Infections(List<Integer> states, List<Expr> terms) {}
