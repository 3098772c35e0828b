package lagwise.bench.internal;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.ObjectName;

/** This JVM's time and JIT. If the JVM does not report on its JIT, that counts as idle. */
final class JvmClock implements Clock {
  @Override
  public double seconds() {
    return System.nanoTime() * 1e-9;
  }

  @Override
  public double compiledSeconds() {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    return jit != null && jit.isCompilationTimeMonitoringSupported()
        ? jit.getTotalCompilationTime() * 1e-3
        : 0;
  }

  @Override
  public boolean isCompiling() {
    try {
      // This is jcmd's Compiler.queue, which lists each task as Class::method.
      ObjectName commands = new ObjectName("com.sun.management:type=DiagnosticCommand");
      Object tasks =
          ManagementFactory.getPlatformMBeanServer().invoke(commands, "compilerQueue", null, null);
      return String.valueOf(tasks).contains("::");
    } catch (JMException notHotSpot) {
      return false;
    }
  }
}
