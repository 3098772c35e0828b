package lagwise.models.internal.xpp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected values are closed forms, under the readings that XPPAUT 6.11 showed in trials. */
class XppautReaderTest {
  /** In the tables, " ~ " ends a line. */
  private static Model read(String text) {
    return Model.parseXppaut(text.replace(" ~ ", "\n"), "m.ode");
  }

  @Test
  void aWienerIsANoiseWhoseStepAndSeedAreNamed() {
    Model model =
        read("weiner A, b=3 ~ wiener w[1..2] ~ x'=a+B ~ y'=2*a+2*b ~ z'=w1-w2 ~ @ dt=.25,seed=7");
    Solution solution = model.solve(Times.at(0, 1, 1), SolverSettings.defaults().withStep(0.25));

    assertThat(solution.value(0, "y"))
        .isNotZero()
        .isCloseTo(2 * solution.value(0, "x"), within(1e-14));
    assertThat(solution.value(0, "z")).isNotZero();
    assertThat(model.warnings())
        .singleElement()
        .asString()
        .contains("withStep(0.25) and SolverSettings.withSeed(7)");
  }

  /** XPPAUT gave a mean log x(1) of -0.57 with Euler's method, and of -0.07 with its default. */
  @ParameterizedTest
  @CsvSource({
    "x*w, runge, true",
    "w/(1+x), runge, true",
    "x*w, euler, false",
    "x+t*w, runge, false"
  })
  void aNoiseThatXppautReadsInStratonovichsSenseIsWarnedOf(
      String rhs, String method, boolean warns) {
    Model model = read("wiener w ~ x'=" + rhs + " ~ @ meth=" + method);

    assertThat(model.warnings().stream().anyMatch(text -> text.contains("Stratonovich")))
        .isEqualTo(warns);
  }

  private static double atOne(Model model, String column) {
    Solution solution =
        model.solve(Times.at(0, 1, 1), SolverSettings.defaults().withRtol(1e-10).withAtol(1e-12));
    return solution.value(0, column);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
      2^3^2; 64; true
      -2**2; -4; false
      1+1<3; 2; true
      3-1>1; 3; true
      2*3>4; 0; true
      -1<0; 0; true
      2<3^2; 1; true
      (3-1)>1; 1; false
      1<2&3<4; 1; false
      1|0+2; 3; false
      2&3*4; 4; false
      not(0)*3; 3; false
      not 2<1; 1; false
      1-(2-3)/(4/(-2)); 0.5; false
      2*if(0)then(1)else(2)+5; 9; false
      heav(0)+sign(0)+LN(exp(2)); 3; false
      flr(-1.5)*10+ceil(1.5); -18; false
      erf(1)+10*ERFC(2); 0.8894781427601875; false
      mod(-1,3); 2; false
      mod(5,-3); 2; false
      mod(-5,-3); -5; false
      mod(-6,-3); 0; false
      sum(.5,2.7)of(i'); 3; false
      1.e1+.5+2.; 12.5; false
      """)
  void formulasKeepTheirValue(String formula, double value, boolean warns) {
    Model model = read("x'=0 ~ aux y=" + formula);
    assertThat(atOne(model, "y")).isCloseTo(value, within(1e-12));
    assertThat(model.warnings()).hasSize(warns ? 1 : 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      x'=-delay(x,1) ~ init x=1 ~ @ delay=2 | 1 | m.ode:2:1: as in XPPAUT, the history
      x'=-delay(x,1) ~ x(0)=1 ~ @ delay=2 | 0 |
      x'=-delay(x,1) ~ x(0)=1-t ~ @ delay=2 | -0.5 | starts at 1
      x'=-delay(x,1) ~ x(0)=a ~ par a=2 ~ @ delay=2 | -2 | starts at 0
      x'=-delay(x,1) ~ x(0)=1 ~ init x=3 ~ @ delay=2 | 2 |
      x'=-delay(x,1) ~ init x=3 ~ x(0)=1 ~ @ delay=2 | 0 |
      x'=-delay(x,1) ~ x(0)=1 | 0.36787944117 | ignores the lag
      x'=0 ~ x(0)= -2 | 0 | starts at 0
      x'=0 ~ x(0)=-2 | -2 |
      x'=a ~ par a=1/2 | 1 | '1/2' is 1
      dx/dt=A*b+C ~ PARAM a=2 B=3, c ~ d ~ prose | 6 |
      x'=b ~ !b=a*k ~ number k=3 ~ p a=2 | 6 |
      x'=a ~ a=b ~ b=2*t | 1 | m.ode:2:1: 'a' uses 'b'
      x'=erf(2)+erfc ~ erf(u)=3*u ~ par erfc=1 | 7 |
      x'=erf(1) ~ aux erf=t | 0.84270079295 | 'erf' is called 'erf_'
      x'=1 ~ aux erf=t | 1 |
      x'=f(5) ~ f(t)=t+y ~ y'=2 | 6 |
      x'=and+or+floor+time+flr(at) ~ par and=1,or=2,floor=3,time=4,at=5.5 | 15 |
      x'=y1+y2+y3 ~ y[1..3]=[j*2]+[j-1] | 15 |
      x'=y2 ~ %[1..2] ~ y[j]'=z[j] ~ z[j]=[j+2] ~ % | 2 |
      x'=y2 ~ y[1..2]'=0 ~ y[1..2](0)=[j]*3 ~ init y2=7 | 6 |
      x'=sum(0,2)of(i'*shift(a,i')) ~ par a=1,b=2,c=3 ~ aux z=a | 8 |
      x'=0 ~ y'=0 ~ global 1 t-.4 {y=y+1;x=y;x=x*3} | 3 |
      x'=0 ~ y'=0 ~ w=y+5 ~ global 1 t-.4 {y=y+1;x=w} | 5 |
      x'=0 ~ y'=0 ~ f(u)=u+y ~ global 1 {t-.4} {y=y+1;x=f(5)} | 6 |
      x'=0 ~ par p=1 ~ global -1 .4-t {p=p+1;x=p} | 1 |
      x'=q ~ par p=1 ~ !q=2*p ~ global 1 t-.5 {p=3} | 4 |
      x'=0 ~ y'=0 ~ global 1 t-.4 {y=2} ~ global 1 y-1 {x=3} | 3 |
      x'=0 ~ y'=1 ~ global 1 y {x=1} | 0 |
      x'=0 ~ y'=-1 ~ global -1 y {x=1} | 0 |
      x'=0 ~ global 0 t {x=4} | 4 |
      x'=1+\\ ~ 2 | 3 |
      x'=1 ~ # \\alpha ~ init x=5 | 1 | part of the comment
      x'=1 ~ delay 5 ~ init x=5 | 1 | for 'done'
      x'=1 ~ @ fold=x | 1 | 'fold' is ignored
      x'=1 ~ @ poimap=section | 1 | 'poimap' is ignored
      x'=1 ~ @ total = 5 | 1 | ignores an option
      x'=1 ~ aux X=2 | 1 | is called 'X_'
      x'=1 ~ # note ~ par a=1,Idle=2 ~ aux z=a | 1 | m.ode:3:9: the parameter 'Idle' is never used
      """)
  void filesKeepTheirMeaning(String text, double x, String warning) {
    Model model = read(text);
    assertThat(atOne(model, "x")).isCloseTo(x, within(1e-8));
    assertThat(atOne(Model.parse(model.text()), "x")).isCloseTo(x, within(1e-8));
    if (warning == null) {
      assertThat(model.warnings()).isEmpty();
    } else {
      assertThat(model.warnings()).singleElement().asString().contains(warning);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      y(t+1)=y | maps
      @ METHOD=Disc | maps
      @ total=5 meth=d | maps
      @ meth=0 | maps
      @ dt=-.1 | negative 'dt'
      markov z 2 | 'markov'
      volt u=1 | 'volt'
      u(t)=int{exp(-t)#u} | Volterra equations
      y=int{x#1} | cannot use a variable
      y=int{int{x}} | another 'int'
      y=int{f(1)} ~ f(a)=g(a) ~ g(a)=a*x | as an argument
      y=int{delay(x,1)} | within 'int'
      y=int{1#x | expected '}'
      y=t' | inside int
      0=x | algebraic
      table w w.tab | InputTables
      table w @ w.tab | two-dimensional
      table w % 1 0 1 t | two points
      table w % 9 0 1 x | before the run
      table w % 9 0 1 ran(1) | 'ran'
      y=k ~ const K=2 | line 3 has it
      special k=conv(even,1,1,w,x) | 'special'
      export {x} {y} | 'export'
      `#include other.ode` | '#include'
      y=ran(1) | 'ran'
      y=lgamma(1) | 'lgamma'
      y=2*-1 | needs parentheses
      y=x(t-1) | not a function
      y=delay(2*x,1) | expected
      y=delay(z,1) ~ z=x | takes a state
      y=z ~ aux z=x | 'aux' column
      y=sum(1,2)of(sum(1,2)of(1)) | within a sum
      y=shift(x,1) | leaves the names
      par X=1 | already defined on line 1
      !b=x | before the run
      !b=t | before the run
      y[1..2]=[j/2] | an index is
      %[1..2] | never closed
      global 0 x-1 {x=0} | 'global 0'
      global 1 x>1 {x=0} | change its sign
      global 1 x-1 {out_put=1} | 'out_put=1'
      y=y+1 | 'y'
      """)
  void theRestIsRefusedByNameAndLine(String statement, String cause) {
    assertThatThrownBy(() -> read("x'=1 ~ " + statement))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("m.ode:2:")
        .hasMessageContaining(cause);
  }

  @Test
  void translationIsReadable() {
    Model model =
        read(
            """
            # Feedback.

            par Tau=.5 # the lag
            dV/dt=-((v))*(2*delay(V,TAU))+(1/v)
            v(0)=1
            aux twice=2*v
            @ t0=.1,total=.2,delay=3
            """);
    assertThat(model.text())
        .isEqualTo(
            """
            # Feedback.

            param Tau = 0.5  # the lag
            V' = -V*(2*V(t - Tau)) + 1/V
            output twice = 2*V
            # XPPAUT: @ t0=.1,total=.2,delay=3

            init V = 1
            history V = 1
            maxdelay 3
            time 0.1..0.3
            """);
  }

  @Test
  void settingAStateLeavesItsHistoryAtZero() {
    Model model = read("x'=-delay(x,1) ~ @ delay=2").with("x", 3);
    assertThat(atOne(model, "x")).isCloseTo(3, within(1e-9));
  }

  @Test
  void arretStopsTheRun() {
    Solution solution =
        read("x'=1 ~ global 1 x-.4 {arret=1}").solve(Times.at(0, 1, 1), SolverSettings.defaults());
    assertThat(solution.outcome().status()).isEqualTo(Status.STOPPED);
    assertThat(solution.outcome().time()).isCloseTo(0.4, within(1e-9));
  }

  @Test
  @Tag("slow")
  void oversizedFilesAreRefused() {
    List<String> texts =
        List.of(
            "#".repeat(1_000_001),
            "\n".repeat(990_000),
            "x[1..999999999]'=1",
            "x[1..5001]'=1",
            "x'=" + "(".repeat(100_000),
            "w".repeat(400_000) + "\n" + "[]".repeat(200_000) + "\nx[1..5001]'=1",
            "x'=2" + "^2".repeat(5_000),
            "x'=sum(0,1e12)of(i')",
            "x'=0 ~ global 1 t-1 {" + "x=x+x*x;".repeat(100) + "}",
            "x'=0 ~ f(u)=f(u)+x ~ global 1 t-1 {x=1;x=f(x)}");
    for (String text : texts) {
      assertThatThrownBy(() -> read(text))
          .isInstanceOf(BadInputException.class)
          .hasMessageFindingMatch("limit|at most|nested|too long");
    }
  }

  @Test
  @Tag("slow")
  void damagedFilesAreReadOrRefusedAtTheirOwnLines() {
    String sample =
        """
        # sample
        par a=1,b=.5
        number n=2
        !c=a*b
        f(u,t)=if(u>0)then(u^2)else(-t)
        w=heav(x1-a)&mod(t,b)
        x[1..3]'=-x[j]+f(delay(x[j],c),[j-1])+sum(0,n)of(shift(x1,i'))
        %[1..2]
        dy[j]/dt=w-y[j]
        %
        x1(0)=1-t
        init y1=2
        % a remark
        table h % 5 0 1 a*t
        5HT=max(sqrt(x1),0)/h(y1)
        aux z=x1*y2*5HT
        global 1 {x1-2} {x1=0;y1=f(x1,1);a=2}
        @ total=5,delay=2,t0=1
        done
        """;
    String[] pieces =
        "( ) [ ] { } = , ; ' \\ # % @ ! .. - ^ < \n \r \t \0 é ² 1e999 1e-999 99999999999 t not x1 f i' \""
            .split(" ", -1);
    Random random = new Random(20);
    int accepted = 0;
    for (int trial = 0; trial < 4000; trial++) {
      StringBuilder text = new StringBuilder(sample);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(
            at,
            at + random.nextInt(4),
            random.nextInt(4) == 0 ? " " : pieces[random.nextInt(pieces.length)]);
      }
      try {
        Model.parseXppaut(text.toString(), "m.ode");
        accepted++;
      } catch (BadInputException refusal) {
        assertThat(refusal)
            .as(text.toString())
            .hasMessageFindingMatch("^m.ode:(\\d+:\\d+: | there is no equation)");
      }
    }
    assertThat(accepted).isBetween(100, 3000);
  }
}
