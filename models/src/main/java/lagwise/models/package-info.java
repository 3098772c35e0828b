/** Models: read from text or built in Java, and solved. */
@NullMarked
package lagwise.models;

import org.jspecify.annotations.NullMarked;
