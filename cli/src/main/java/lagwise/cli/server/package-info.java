/**
 * The child process of the Python and R packages. It runs commands that arrive on standard input,
 * and keeps their models compiled. {@code bindings/README.md} describes the messages.
 */
@NullMarked
package lagwise.cli.server;

import org.jspecify.annotations.NullMarked;
