/** Equilibria, R0, characteristic roots and changes of stability, from a model's text. */
@NullMarked
package lagwise.analysis.stability;

import org.jspecify.annotations.NullMarked;
