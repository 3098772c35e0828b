package lagwise.kernel.spi.expr;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** What this processor and virtual machine can do. */
public final class Processor {
  /**
   * Without the instruction, {@link Math#fma} is thousands of times slower than a multiply. OpenJ9
   * does not say whether it uses it, and on x86 never did before version 0.51.
   */
  public static final boolean HAS_FMA =
      vmOption("UseFMA")
          .map(Boolean::parseBoolean)
          .orElse(!System.getProperty("java.vm.name", "").contains("OpenJ9"));

  private Processor() {}

  /** Returns {@code a * b + c}, rounded once where the processor can. */
  public static double fma(double a, double b, double c) {
    return HAS_FMA ? Math.fma(a, b, c) : a * b + c;
  }

  /** Returns a HotSpot option's value, or nothing if this virtual machine has no such option. */
  public static Optional<String> vmOption(String name) {
    try {
      return Optional.ofNullable(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class))
          .map(bean -> bean.getVMOption(name).getValue());
    } catch (IllegalArgumentException | LinkageError unknown) {
      return Optional.empty();
    }
  }
}
