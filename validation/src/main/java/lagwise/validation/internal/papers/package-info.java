/**
 * Runs the studies of {@code reference-data/papers}, and writes their report. Not part of the API.
 */
@NullMarked
package lagwise.validation.internal.papers;

import org.jspecify.annotations.NullMarked;
