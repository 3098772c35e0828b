package lagwise.analysis;

/**
 * Takes members in two stages, so that costly work such as formatting runs on all threads while the
 * result stays in member order.
 *
 * @param <P> a reusable workspace for a run of consecutive members
 */
public interface MemberCollector<P> {
  /** Returns an empty part. */
  P newPart();

  /** Adds a member to a part. Different parts are filled at the same time. */
  void add(P part, Member member);

  /** Takes a part's contents and empties it. Called for one part at a time, in member order. */
  void merge(P part);
}
