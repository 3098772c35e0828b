package lagwise.analysis.stability;

import java.util.List;

/**
 * The equilibria that a search found.
 *
 * @param list the disease-free one first, if there is one, and then ascending by their states
 */
public record Equilibria(List<Equilibrium> list, List<String> warnings) {}
