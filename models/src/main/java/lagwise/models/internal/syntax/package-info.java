/** Reads the text of a model into statements, without looking at what names mean. */
@NullMarked
package lagwise.models.internal.syntax;

import org.jspecify.annotations.NullMarked;
