/** The command line: flags in, a library call, a table out. */
@NullMarked
package lagwise.cli;

import org.jspecify.annotations.NullMarked;
