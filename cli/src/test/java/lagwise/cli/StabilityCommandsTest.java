package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StabilityCommandsTest {
  @TempDir Path folder;

  private Run run(String line) {
    Run run = Run.in(folder, line);
    assertThat(run.status()).as(run.err()).isZero();
    return run;
  }

  @Test
  void equilibriaAndRoots() {
    assertThat(run("equilibria hutchinson --set r=1").column("stable"))
        .containsExactly("no", "yes");
    assertThat(run("roots hutchinson --set r=1 --near y=1 --count 1").numbers("re"))
        .containsExactly(new double[] {-0.3181315052047641}, within(1e-13));
    assertThat(run("roots hutchinson --set r=1 --near y=0.2").err()).contains("unstable at y = 0");
    Run unchosen = Run.in(folder, "roots hutchinson");
    assertThat(unchosen.status()).isEqualTo(2);
    assertThat(unchosen.err()).contains("--near y=1");
  }

  @Test
  void aPeriodGivesMultipliersAndBoundaries() throws Exception {
    Files.writeString(folder.resolve("p.dde"), "param a = 1, b = 2\nx' = (a*sin(t)^2 - b)*x");
    Run roots = run("roots p.dde --period pi --plot r.svg");
    assertThat(roots.lines().get(0)).isEqualTo("re,im,modulus,error,multiplicity");
    assertThat(roots.numbers("modulus"))
        .containsExactly(new double[] {Math.exp(-1.5 * Math.PI)}, within(1e-9));
    Run boundary = run("critical p.dde --period pi --vary a=0..5 --vary b=1,3 --plot b.svg");
    assertThat(boundary.lines().get(0)).isEqualTo("parameter,value,omega,kind,direction,l1,b");
    assertThat(boundary.numbers("value")).containsExactly(new double[] {2}, within(1e-8));
    assertThat(boundary.column("kind")).containsExactly("fold");
    assertThat(boundary.err()).contains("stable with no change at 1 of 2 values, first b = 3");
    assertThat(run("roots p.dde --at 0").err()).contains("--period");
  }

  @Test
  void findingNoCrossingIsAnAnswer() {
    Run run = run("critical hutchinson --near y=1 --vary tau=0..0.5");
    assertThat(run.lines()).containsExactly("parameter,value,omega,kind,direction,l1");
    assertThat(run.err()).contains("no change of stability");
  }

  @Test
  void cyclesGivesAnOrbitOrItsBranch() {
    Run one = run("cycles hutchinson --set r=2");
    assertThat(one.lines().get(0)).startsWith("period,stable,multiplier,y_min,y_max,");
    assertThat(one.column("period").get(0)).startsWith("4.40274365");
    Run branch = run("cycles hutchinson --near y=1 --vary r=1.5..1.6");
    assertThat(branch.lines().get(0)).startsWith("r,period,stable,multiplier,y_min,y_max,kind,");
    assertThat(branch.column("kind")).startsWith("hopf", "");
    assertThat(branch.column("period")).last().asString().startsWith("4.02040040");
  }

  @Test
  void mapFollowsTheKnownBoundary() {
    assertThat(run("map hutchinson --near y=1 --vary r=1,2 --vary tau=0.7,1.5").column("stable"))
        .containsExactly("yes", "yes", "yes", "no");
  }

  @Test
  void mapSaysWhatNearChose() {
    assertThat(run("map hutchinson --near y=0.2 --vary r=1,2 --vary tau=1 --plot m.svg").err())
        .contains("with r = 2, tau = 1, --near chose the equilibrium that is unstable at y = 0");
  }

  @Test
  void aTimedModelIsTakenAtAStatedTime() throws Exception {
    Files.writeString(folder.resolve("m.dde"), "param a = 1\nx' = a - x\nat 5: a = 3");
    assertThat(run("equilibria m.dde").err()).contains("as it stands at t = 0", "--at T");
    assertThat(run("equilibria m.dde --at 5").numbers("x")).containsExactly(3);
  }

  @Test
  void lyapunovWritesARowForEachRankAndDrawsEachKindOfPlot() throws Exception {
    Files.writeString(folder.resolve("m.dde"), "param a = -3, b = 1\nx' = a*x\ny' = -b*y");
    Run run = run("lyapunov m.dde --until 50 --vary a=-2,1 --vary b=1.5 --plot two.svg");
    assertThat(run.lines().get(0)).isEqualTo("a,b,rank,exponent,se,dimension,status");
    assertThat(run.numbers("exponent"))
        .containsExactly(new double[] {-1.5, -2, 1, -1.5}, within(1e-4));
    assertThat(run.numbers("dimension")[2]).isCloseTo(1 + 1 / 1.5, within(1e-4));
    run("lyapunov m.dde --until 50 --vary a=-2,1 --plot one.svg");
    run("lyapunov m.dde --until 50 --plot none.svg");
    assertThat(folder.resolve("two.svg")).content().contains("b against a", "<image");
    assertThat(folder.resolve("one.svg")).content().contains("Lyapunov exponent against a");
    assertThat(folder.resolve("none.svg")).content().contains("two standard errors");
  }

  @Test
  void orbitsGiveAnOscillatorsAmplitude() throws Exception {
    Files.writeString(folder.resolve("m.dde"), "param a = 1\nx' = v\nv' = -x\ninit x = a");
    assertThat(run("orbits m.dde --vary a=1,2 --until 40 --rtol 1e-10").numbers("value"))
        .containsExactly(new double[] {-1, 1, -2, 2}, within(1e-7));
  }

  @Test
  void r0OfHostsInACycleIsTheSameInAnyUnit() throws Exception {
    Files.writeString(
        folder.resolve("m.dde"),
        """
        param u = 1
        A' = 2*C/u^2 - A; B' = 4*u*A - B; C' = u*B - C
        infected A, B, C; infections A = 2*C/u^2; infections B = 4*u*A; infections C = u*B
        """);
    String flags = " m.dde --vary u=1e-12,1,1e12";
    for (String line :
        new String[] {"r0" + flags, "ensemble" + flags + " --until 1 --each --measure R0=R0"}) {
      assertThat(run(line).numbers("R0")).containsExactly(new double[] {2, 2, 2}, within(1e-14));
    }
  }

  @Test
  void r0SweepsAndIsAMeasure() {
    double[] expected = {2.551120, 0.690928};
    assertThat(run("r0 seiqr --vary teq=0.1,0.8").numbers("R0"))
        .containsExactly(expected, within(1e-6));
    Run run =
        run(
            "ensemble seiqr --vary teq=0.1,0.8 --each --measure a=R0 --measure 'b=teq*max(i)/R0' --measure 'c=max(i)'");
    assertThat(run.numbers("a")).containsExactly(expected, within(1e-6));
    assertThat(run.numbers("b")[0])
        .isCloseTo(0.1 * run.numbers("c")[0] / expected[0], within(1e-9));
  }

  @Test
  void aFrozenVerdictIsWarnedOfInEveryCommandAndChart() throws Exception {
    Files.writeString(
        folder.resolve("m.dde"),
        """
        param a = 1, g = 1
        I' = if(mod(t, 1) < 0.5, 0.5, a)*I(t - 1) - g*I
        infected I; infections I = if(mod(t, 1) < 0.5, 0.5, a)*I(t - 1)
        """);
    assertThat(run("equilibria m.dde").err()).contains("warning: the equation of I keeps changing");
    for (String line :
        List.of(
            "roots m.dde",
            "critical m.dde --vary a=0..10",
            "map m.dde --vary a=0,10 --vary g=1,2",
            "r0 m.dde --indices",
            "r0 m.dde --vary a=0,10")) {
      assertThat(run(line + " --plot p.svg").err()).containsOnlyOnce("keeps changing");
      assertThat(folder.resolve("p.svg")).content().contains("Warning: frozen at one time");
    }
  }

  @Test
  void aTableKeepsChangingUntilItsLastRows() throws Exception {
    Files.writeString(folder.resolve("u.csv"), "t,u\n0,1\n1,2\n2,1\n3,2\n");
    Files.writeString(folder.resolve("m.dde"), "input u = linear(\"u.csv\", t, u)\nx' = -u*x");
    assertThat(run("roots m.dde --at 0").err()).contains("keeps changing");
    assertThat(run("roots m.dde --at 3 --plot p.svg").err()).doesNotContain("keeps changing");
    assertThat(folder.resolve("p.svg")).content().doesNotContain("frozen");
  }

  @Test
  void criticalNamesAPitchfork() throws Exception {
    Files.writeString(folder.resolve("m.dde"), "param a = 0\nx' = a*x - x(t - 0.1)^3");
    Run run = run("critical m.dde --near x=0 --vary a=-1..1 --plot p.svg");
    assertThat(run.column("kind")).containsExactly("pitchfork");
    assertThat(run.column("direction")).containsExactly("supercritical");
    assertThat(folder.resolve("p.svg")).content().contains("pitchfork at");
  }
}
