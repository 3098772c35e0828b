/** A command's streams, diagnostics, JSON report and exit status. */
@NullMarked
package lagwise.cli.console;

import org.jspecify.annotations.NullMarked;
