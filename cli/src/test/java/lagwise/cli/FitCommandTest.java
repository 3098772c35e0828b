package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class FitCommandTest {
  private static final String LINE = "fit line.dde --data d.csv --free a=0..10 ";

  @TempDir Path folder;

  @BeforeEach
  void writeALine() throws IOException {
    write("line.dde", "param a = 1\ny' = a");
  }

  /** The truth is in reference-data/generators/outbreak.py. */
  @ParameterizedTest
  @CsvSource({"Northby, 0.45, 4.3, 12", "southby, 0.35, 5.6, 4"})
  void recoversTheExampleOutbreaks(String town, double beta, double tau, double first)
      throws IOException {
    DocsTest.copyExamples(folder);
    Run run =
        run(
            "fit examples/outbreak.dde --data examples/outbreak.csv --time date --origin 2024-03-01"
                + " --observe I=ill --observe 'integral(infection)=new cases' --loss poisson"
                + " --free beta=0.1..2 --free tau=1..10 --free I=1..100 --where town="
                + town);
    assertThat(run.lines().get(0)).isEqualTo("parameter,estimate,low,high");
    assertThat(run.column("parameter")).containsExactly("beta", "tau", "I_init");
    double[] found = run.numbers("estimate");
    assertThat(found[0]).isCloseTo(beta, withinPercentage(2));
    assertThat(found[1]).isCloseTo(tau, withinPercentage(2));
    assertThat(found[2]).isCloseTo(first, withinPercentage(15));
    assertThat(run.err()).doesNotContain("warning");
  }

  /**
   * The figures are from importance sampling in NumPy, with 35,000 effective draws, each solved by
   * Heun's method as in reference-data/generators/outbreak.py. The bounds are about four standard
   * errors.
   */
  @Test
  void aFitsDrawsSayHowManyCasesAMeasureWouldAvert() throws IOException {
    DocsTest.copyExamples(folder);
    Run fit =
        run(
            "fit examples/distancing.dde --data examples/outbreak.csv --time date --where town=Northby"
                + " --observe I=ill --observe 'integral(infection)=new cases' --origin 2024-03-01"
                + " --between ..2024-03-15 --free beta=0.1..2 --free tau=1..10 --free I=1..100"
                + " --loss poisson --samples draws.csv");
    assertThat(fit.err()).doesNotContain("warning");
    Run averted =
        run(
            "ensemble examples/distancing.dde --params draws.csv --vary cut=0,0.2,0.4 --group cut"
                + " --against cut=0 --measure 'averted=final(S)' --quantiles 0.025,0.5,0.975");
    assertThat(averted.numbers("cut")).containsExactly(0.2, 0.4);
    assertThat(averted.numbers("mean")[0]).isCloseTo(445.6, within(1.0));
    assertThat(averted.numbers("mean")[1]).isCloseTo(970.0, within(3.6));
    assertThat(averted.numbers("q2.5")[1]).isCloseTo(904.0, within(16.0));
    assertThat(averted.numbers("q97.5")[1]).isCloseTo(1010.6, within(6.0));
  }

  /**
   * The best delay lies at a jump of the likelihood, beyond which the profile is just below its
   * threshold. At tau = 8 the prior alone adds (log 8 - 1.4)^2/0.2^2 = 11.5 to the deviance.
   */
  @Test
  @Tag("slow")
  void anIntervalEndsBeyondAJumpBesideTheOptimum() throws IOException {
    DocsTest.copyExamples(folder);
    Run fit =
        run(
            "fit examples/distancing.dde --data examples/outbreak.csv --time date --where town=Northby"
                + " --observe I=ill --observe 'integral(infection)=new cases' --origin 2024-03-01"
                + " --between ..2024-03-10 --free beta=0.1..2 --free I=1..100"
                + " --free 'tau=lognormal(1.4,0.2)' --loss squares,poisson");
    assertThat(fit.numbers("high")[2]).isBetween(4.3, 8.0);
  }

  /** The figures are those of an independent RK4 and Nelder-Mead fit. */
  @Test
  void matchesTheBoardingSchoolFit() throws IOException {
    write(
        "sir.dde",
        "param beta = 1, gamma = 1\nS' = -beta*S*I/763\nI' = beta*S*I/763 - gamma*I\n"
            + "init S = 762, I = 1");
    Run run =
        run(
            "fit sir.dde --time date --observe I=in_bed --free beta=0.1..5 --free gamma=0.05..2"
                + " --samples s.csv --origin 1978-01-21 --data "
                + outside("influenza_england_1978_school.csv"));
    assertThat(run.numbers("estimate"))
        .containsExactly(new double[] {1.66923, 0.44345}, within(1e-5));
    assertThat(run.err())
        .contains("sum of squares 4121.94", "drew 1000")
        .doesNotContain("not mixed");
  }

  @Test
  void fitsTheBlowfliesWithTheirPeriod() throws IOException {
    write(
        "flies.dde",
        "param P = 1, d = 1, K = 1, tau = 1\nN' = P*N(t - tau)*exp(-N(t - tau)/K) - d*N");
    Run run =
        run(
            "fit flies.dde --time day --observe N=y --free P=1..30 --free d=0.05..1 --free tau=5..25"
                + " --free K=100..3000 --free N=10..3000 --curve c.csv --every 0.25 --data "
                + outside("blowflies_population1.csv"));
    assertThat(run.status()).as(run.err()).isZero();
    Run curve = new Run(0, Files.readString(folder.resolve("c.csv")), "");
    double[] t = curve.numbers("t");
    double[] flies = curve.numbers("fitted");
    double[] rises =
        IntStream.range(1, t.length)
            .filter(i -> t[i] > 40 && flies[i - 1] < 3000 && flies[i] >= 3000)
            .mapToDouble(i -> t[i])
            .toArray();
    assertThat((rises[rises.length - 1] - rises[0]) / (rises.length - 1))
        .isCloseTo(38, within(1.0));
  }

  /** Each table holds y = 2 t, or its rise of 2 a day, among rows that must not count. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          t,v/3,6/1,2/2,NA/4,8                                  | --time t --observe y=v
          t,v/1,2/2,4/3,6/9,0                                   | --time t --observe y=v --between ..3
          t,v/1,1/1,3/2,4                                       | --time t --observe y=v --replicates
          t,all-in,out/1,5,3/2,9,5                              | --time t --observe y=all-in-out
          t,v/1,0/2,4/3,6                                       | --time t --observe 'y*(t>=2)=v'
          t,k,v/1,1.0,2/1,2,7/2,1,4                             | --time t --observe 'y=v where k=1'
          t,v/0,100/1,102/2,104                                 | --time t --observe 'integral(a)=change(v)'
          t,v/0,0/3,6/4,8/5,10                                  | --time t --observe 'change(y)=change(v)' --between 3..
          d,v/2020-03-02,4/2020-03-01,2/2020-02-29,0            | --time d --observe y=v
          d,v/2020-02-01,9/2020-03-01,0/2020-03-02,2            | --time d --observe y=v --between 2020-03-01..
          d,v/2020-03-01,2/2020-03-02,4/2020-03-03,0            | --time d --observe y=v --from 2020-02-29 --until 2020-03-02
          place,2020-03-01,2020-03-02/A,9,9/B,4,6               | --time date --observe y=value --where place=B --origin 2020-02-28
          """)
  void readsWhatWasMeant(String table, String flags) throws IOException {
    write("d.csv", table.replace('/', '\n'));
    Run run = run(LINE + flags);
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.numbers("estimate")[0]).isCloseTo(2, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          --observe y=v                                     | lines 2 and 3 have the same time; pick rows with --where town=Ash
          --observe y=v --where town=Ashe                   | did you mean 'Ash'
          --observe y=w --where town=Ash                    | there is no column
          --observe z=v --where town=Ash                    | --observe z=v
          --observe 'change(y)=change(v)' --interval 1      | does not go with
          --observe y --where town=Ash                      | expected EXPR=COLUMN
          --observe y=town --where town=Ash                 | is not a number
          --observe y=v --where town=Ash --between 1..2     | holds dates
          --observe y=v --where town=Ash --until 2/3/2020   | a date such as 2020-03-14
          --observe y=v --where town=Ash --set a=1          | fixed by --set
          --observe y=v --where town=Ash --free y=3..1      | must be finite and rise
          --observe y=v --where town=Ash --loss cubes       | unknown loss
          --observe y=v --where town=Ash --level 95         | such as 0.95
          --observe y=v --where town=Ash --draws 10         | --draws needs --samples
          --observe y=v --where town=Ash --samples d.csv    | would overwrite the input
          --observe y=v --where town=Ash --samples s --draws 0 | from 1 to 100,000
          """)
  void refusesBadInput(String flags, String complaint) throws IOException {
    write("d.csv", "d,town,v\n2020-03-01,Ash,0\n2020-03-01,Elm,1\n2020-03-02,Ash,2\n");
    Run run = run(LINE + "--time d " + flags);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(complaint);
  }

  @Test
  void datedInputTablesShareTheOriginOfTheData() throws IOException {
    write("on.csv", "date,on\n2020-02-20,0\n2020-03-03,1\n2020-04-01,1\n");
    write("late.csv", "date,x\n2020-02-25,0\n2020-02-26,1\n");
    write("line.dde", "param a = 1\ninput on = steps(\"on.csv\", date, on)\ny' = a*on");
    write("d.csv", "d,v\n2020-03-01,0\n2020-03-03,0\n2020-03-04,2\n2020-03-06,6\n");
    assertThat(run(LINE + "--time d --observe y=v").numbers("estimate")[0])
        .isCloseTo(2, within(1e-6));
    assertThat(run("solve line.dde --origin 2020-03-01 --at 5").numbers("y")[0])
        .isCloseTo(3, within(1e-9));
    write(
        "two.dde",
        "input on = steps(\"on.csv\", date, on)\ninput x = steps(\"late.csv\", date, x)\ny' = x");
    Run unanchored = run("solve two.dde --at 10");
    assertThat(unanchored.numbers("y")[0]).isCloseTo(4, within(1e-9));
    assertThat(unanchored.err()).contains("t = 0 is taken to be 2020-02-20");
  }

  @Test
  void warnsOfARowThatNearlyMeetsTheFilter() throws IOException {
    write("d.csv", "t,town,v\n1,Ash,2\n2,Ash.,4\n3,Ash,6\n3,Ashby,0\n");
    assertThat(run(LINE + "--time t --observe y=v --where town=Ash").err())
        .contains("line 3 was left out", "2 observations");
  }

  @Test
  void writesTheCurveAndThePlot() throws IOException {
    write("d.csv", "d,v\n2020-03-01,1\n2020-03-02,2\n");
    run(LINE + "--time d --observe y=v --curve c.csv --at 2020-03-04 --plot p.svg");
    Run curve = new Run(0, Files.readString(folder.resolve("c.csv")), "");
    assertThat(curve.numbers("fitted")).containsExactly(new double[] {0, 2, 6}, within(1e-6));
    assertThat(curve.column("observed")).containsExactly("1", "2", "");
    assertThat(curve.column("residual").get(0)).isEqualTo("1");
    assertThat(curve.column("date")).containsExactly("2020-03-01", "2020-03-02", "2020-03-04");
    assertThat(Files.readString(folder.resolve("p.svg"))).contains("Data and fit", "Residuals");
  }

  /**
   * The posterior of the line's slope is Student's t with 3 degrees of freedom, centred on 61/30.
   */
  @Test
  void writesDrawsThatAnEnsembleReadsAndBandsRoundTheCurve() throws IOException {
    write("d.csv", "d,v\n2020-03-02,2.5\n2020-03-03,3.5\n2020-03-04,6.5\n2020-03-05,8\n");
    String fit = LINE + "--time d --origin 2020-03-01 --observe y=v --curve c.csv --at 10";
    run(fit);
    Run run = run(fit + " --samples s.csv --draws 3000 --level 0.8 --plot p.svg");
    assertThat(run.err()).contains("a: R-hat 1.0", "drew 3000").doesNotContain("warning");
    Run curve = new Run(0, Files.readString(folder.resolve("c.csv")), "");
    assertThat(curve.lines().get(0))
        .isEqualTo("t,series,fitted,observed,residual,date,low,high,new_low,new_high,interval");
    double variance = (2.5 * 2.5 + 3.5 * 3.5 + 6.5 * 6.5 + 64 - 61.0 * 61 / 30) / 3;
    double t = 1.637744;
    assertThat(curve.numbers("high")[4])
        .isCloseTo(61 / 3.0 + t * Math.sqrt(variance * 100 / 30), within(0.2));
    assertThat(curve.numbers("new_low")[0])
        .isCloseTo(61 / 30.0 - t * Math.sqrt(variance * 31 / 30), within(0.08));
    assertThat(Files.readString(folder.resolve("p.svg"))).contains("new observations");
    Run ensemble = run("ensemble line.dde --params s.csv --until 1 --measure 'end=final(y)'");
    assertThat(ensemble.numbers("members")).containsExactly(3000);
    assertThat(ensemble.numbers("q50")[0]).isCloseTo(61 / 30.0, within(0.01));
    assertThat(run(fit).status()).isZero();
  }

  @Test
  void anEnsembleReadsDrawsOfAnInitialValue() throws IOException {
    write("d.csv", "t,v\n1,7.1\n2,8.9\n3,10.9\n4,13.1\n5,15\n");
    run(LINE + "--time t --observe y=v --free y=0..9 --samples s.csv --draws 50");
    assertThat(Files.readAllLines(folder.resolve("s.csv"))).hasSize(51).startsWith("a,y_init");
    Run ensemble = run("ensemble line.dde --params s.csv --until 3 --measure 'end=final(y)'");
    assertThat(ensemble.numbers("q50")[0]).isCloseTo(11, within(0.05));
  }

  private static String outside(String name) {
    String outside = System.getenv("LAGWISE_OUTSIDE_DATA");
    assumeTrue(
        outside != null && Files.exists(Path.of(outside, name)),
        "needs " + name + " in LAGWISE_OUTSIDE_DATA");
    return "'" + Path.of(outside, name) + "'";
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  private Run run(String line) {
    return Run.in(folder, line);
  }

  /** The rate 2 t has the integrals 4, 12 and 48, and the means 2, 6 and 12. */
  @Test
  void anIntegralIsLabelledDatedAndDrawnOnItsRate() throws IOException {
    write("m.dde", "param a = 1\noutput new = a*t  # new cases\ny' = new  # all cases");
    write("d.csv", "d,v,y\n2020-03-03,4,4\n2020-03-05,12,16\n2020-03-09,48,64\n");
    run(
        "fit m.dde --data d.csv --time d --origin 2020-03-01 --free a=0..9 --observe y=y"
            + " --observe 'integral( new )=v' --curve c.csv --at 8 --plot p.svg");
    assertThat(folder.resolve("p.svg"))
        .content()
        .contains("all cases (y)", "integral of new cases (new)", "day 0 is 2020-03-01")
        .doesNotContain("days from");
    Run curve = new Run(0, Files.readString(folder.resolve("c.csv")), "");
    assertThat(curve.numbers("interval")).containsExactly(0, 0, 0, 2, 2, 4);

    String ensemble = "ensemble m.dde --vary a=1,3 --until 8 --plot-y new --plot-fit ";
    run(ensemble + "c.csv --plot sums.svg");
    write("means.csv", "t,series,fitted,observed\n1,new,2,2\n3,new,6,6\n6,new,12,12\n");
    run(ensemble + "means.csv --plot means.svg");
    assertThat(folder.resolve("sums.svg")).content().contains("data, as a mean rate");
    assertThat(dashedPath("sums.svg")).isEqualTo(dashedPath("means.svg"));

    write("old.csv", "t,series,fitted,observed\n2,integral(new),4,4\n");
    assertThat(Run.in(folder, ensemble + "old.csv --plot p.svg").err())
        .contains("write the file again");
  }

  /** Returns the longest dashed line, since a legend has a short one. */
  private String dashedPath(String file) throws IOException {
    return Files.readAllLines(folder.resolve(file)).stream()
        .filter(line -> line.contains("stroke-dasharray"))
        .max(Comparator.comparingInt(String::length))
        .orElseThrow();
  }
}
