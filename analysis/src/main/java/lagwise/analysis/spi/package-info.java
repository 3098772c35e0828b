/** Not API: members' results and their errors, as Lagwise's own modules keep and compare them. */
@NullMarked
package lagwise.analysis.spi;

import org.jspecify.annotations.NullMarked;
