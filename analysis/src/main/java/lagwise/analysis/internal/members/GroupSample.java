package lagwise.analysis.internal.members;

import java.util.List;

/**
 * Some members of one group, to be solved again.
 *
 * @param label such as {@code p = 0.2}, or empty if there are no groups
 * @param size how many members the run has in the group
 * @param twins one for each member, or none if the ensemble compares no groups
 */
public record GroupSample(
    String label, long size, List<SampledMember> members, List<SampledMember> twins) {

  /** One member. Its number in its group is also that of its noise's path. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record SampledMember(long number, long numberInGroup, double[] inputs) {}
}
