/** The values of flags, read so that every error names its flag. */
@NullMarked
package lagwise.cli.values;

import org.jspecify.annotations.NullMarked;
