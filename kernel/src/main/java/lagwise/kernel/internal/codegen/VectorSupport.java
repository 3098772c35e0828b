package lagwise.kernel.internal.codegen;

import java.lang.module.ModuleFinder;
import java.util.Optional;
import lagwise.kernel.spi.expr.Processor;
import lagwise.kernel.spi.program.Program;

/** Whether the Vector API is present and will be compiled to SIMD instructions. */
public final class VectorSupport {
  static final String MODULE = "jdk.incubator.vector";

  /** The number of doubles in a vector, or 0 without the module. */
  public static final int LENGTH = preferredLength();

  /** Why vector kernels cannot run or would be slow on this JVM, if that is so. */
  public static final Optional<String> OBSTACLE = obstacle();

  private VectorSupport() {}

  /**
   * Loads the incubator module into the running JVM. With {@code --add-modules}, the JVM would
   * print a warning on every run, which no flag turns off. So the launchers export the JDK's
   * internal module loader instead, and it is called here by reflection. If it is missing or not
   * exported, this throws, {@link #LENGTH} is 0, and kernels use scalar loops with the same
   * results.
   */
  private static void loadModule() throws ReflectiveOperationException {
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()
        && ModuleFinder.ofSystem().find(MODULE).isPresent()) {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, MODULE);
    }
  }

  private static int preferredLength() {
    try {
      loadModule();
      Object species =
          Class.forName(MODULE + ".DoubleVector").getField("SPECIES_PREFERRED").get(null);
      return (int) Class.forName(MODULE + ".VectorSpecies").getMethod("length").invoke(species);
    } catch (ReflectiveOperationException absent) {
      return 0;
    }
  }

  private static Optional<String> obstacle() {
    if (LENGTH == 0) {
      return Optional.of("the Vector API is off; start java with --add-modules " + MODULE);
    }
    Optional<String> topTier = Processor.vmOption("TieredStopAtLevel");
    if (topTier.isEmpty() || isOn("UseJVMCICompiler")) {
      return Optional.of("only HotSpot's C2 compiler is known to make the Vector API fast");
    }
    if (!isOn("UseCompiler") || (isOn("TieredCompilation") && !topTier.get().equals("4"))) {
      return Optional.of("the C2 compiler is off, and without it the Vector API is slow");
    }
    String arch = System.getProperty("os.arch", "");
    int jdk = Runtime.version().feature();
    return processorObstacle(arch, LENGTH, level("UseAVX"), level("UseSVE"), jdk);
  }

  /**
   * Accepts only the processors on which kernels were measured to allocate nothing. If C2 lacks an
   * instruction for one operation, the kernel allocates its vectors and is several times slower
   * than a scalar loop.
   *
   * @param avx the JVM's UseAVX level, or 0 if it has no such option; likewise {@code sve}
   */
  static Optional<String> processorObstacle(String arch, int length, int avx, int sve, int jdk) {
    boolean x86 = arch.equals("amd64") || arch.equals("x86_64");
    if (!x86 && !arch.equals("aarch64")) {
      return Optional.of("the Vector API is known to be fast only on x86-64 and AArch64");
    }
    if (length < 2 || length > Program.MAX_LANES || (x86 && avx < 2)) {
      return Optional.of("this processor lacks the vector instructions that would pay");
    }
    if (x86 && length == 2) {
      return Optional.of("on x86, Java cannot compile comparisons of 128-bit vectors");
    }
    if (sve > 0 && jdk < 21) {
      return Optional.of(
          "this Java cannot compile SVE's comparisons; use Java 21 or later, or start java with -XX:UseSVE=0");
    }
    return Optional.empty();
  }

  private static int level(String option) {
    return Processor.vmOption(option).map(Integer::parseInt).orElse(0);
  }

  private static boolean isOn(String option) {
    return Processor.vmOption(option).orElse("false").equals("true");
  }
}
