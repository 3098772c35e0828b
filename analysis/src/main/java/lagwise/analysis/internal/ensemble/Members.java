package lagwise.analysis.internal.ensemble;

import java.util.function.Supplier;
import lagwise.solver.internal.run.MemberSource;

/**
 * Consecutively numbered members.
 *
 * @param first the number of the first one
 * @param source starts a pass over them
 */
public record Members(long first, long size, Supplier<MemberSource> source) {}
