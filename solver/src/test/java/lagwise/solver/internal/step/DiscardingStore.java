package lagwise.solver.internal.step;

import lagwise.solver.Status;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.spi.system.StateWarning;

/** Gives each member one input, and keeps no result. */
class DiscardingStore implements MemberStore {
  private final double[] inputs;

  DiscardingStore(double... inputs) {
    this.inputs = inputs;
  }

  @Override
  public double[] inputs() {
    return inputs;
  }

  @Override
  public double[] series() {
    return new double[0];
  }

  @Override
  public double[] measures() {
    return new double[0];
  }

  @Override
  public void fired(int member, int event, double time) {}

  @Override
  public void warn(int member, StateWarning warning, int state, double time) {}

  @Override
  public void restart(int member) {}

  @Override
  public void finish(int member, Status status, double time, int outputs, long kept, long tried) {}
}
