/**
 * The {@code reproduce} command's work: it runs the command lines in the {@code .paper} files of
 * {@code reference-data/papers}, checks the papers' claims, and writes an HTML report. Start at
 * {@link lagwise.cli.papers.Papers}.
 */
@NullMarked
package lagwise.cli.papers;

import org.jspecify.annotations.NullMarked;
