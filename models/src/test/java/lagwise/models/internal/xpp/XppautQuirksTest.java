package lagwise.models.internal.xpp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected values are closed forms, under the readings that XPPAUT 6.11 showed in trials. */
class XppautQuirksTest {
  /** In the tables, " ~ " ends a line and "→" is a tab. */
  private static Model read(String text) {
    return Model.parseXppaut(text.replace(" ~ ", "\n").replace('→', '\t'), "m.ode");
  }

  private static Solution solve(Model model, double until) {
    return model.solve(
        Times.at(0, until, until), SolverSettings.defaults().withRtol(1e-10).withAtol(1e-12));
  }

  private static void assertEndsAt(Model model, double until, double x) {
    Solution solution = solve(model, until);
    assertThat(solution.outcome().status()).isEqualTo(Status.OK);
    assertThat(solution.value(0, "x")).isCloseTo(x, within(1e-7));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      % a remark [3] ~ %a=2 ~ x'=1 ~ % ~ % init x=5 | 2
      x'=y2 ~ %[1..2] ~ y[j]=[j] ~ % the end of the block | 4
      x'=5HT*2B+2 ~ par 5HT=2 ~ d2B/dt=0 ~ 2b(0)=3 | 16
      x'=2*_2B+2B ~ par _2B=1 ~ 2B=3 ~ aux 2B=2B | 10
      x'=y3 ~ y[1...3]=[j] | 6
      x'(t)=1 | 2
      x'=1-x*i/(x+i) ~ i'=x*i/(x+i) | 2
      x'=1-f(i,i) ~ i'=0 ~ u'=0 ~ f(u,v)=v/u ~ init u=1 | 2
      x'=y/y ~ y'=0 ~ init y=1 ~ global 1 t-.5 {y=0} | 0.5
      x'=a/a ~ par a=1 ~ global 1 t-.5 {a=0} | 0.5
      x'=heav(1-t)/heav(1-t) | 1
      x'=2.23e-15/y ~ y'=0 | 2
      x'=max(sqrt(1-t),0) | 0.66666666667
      x'=max(r,0) ~ r=sqrt(y) ~ y'=-1 ~ init y=1 | 0.66666666667
      x'=f((1-t)^.5) ~ f(u)=min(u,2) | 2.66666666667
      x'=heav(sqrt(1-t)) | 2
      x'=delay(y,1-t) ~ y'=1 ~ y(0)=0 ~ @ delay=2 | 1.75
      x'=delay(y,1-y) ~ y'=1 ~ y(0)=0 ~ @ delay=2 | 1.75
      x'=0 ~ par a=1 ~ global 1 t-.5 {a=5} ~ global 1 t-.6 {x=a} | 5
      x'=0 ~ y'=0 ~ global 1 t-.51 {y=5} ~ global 1 t-.51 {x=y} | 5
      f(u)=sum(0,2)of(u*i') ~ x'=sum(0,3)of(i'*f(1)) | 36
      x'=mod(1,.25)+mod(1,.3) | 0.2
      x'=0 ~ x(0)=-1 # start | -1
      x'=0 ~ y'=0 ~ init y=1,→x=2→ | 2
      x'=1 ~ @dt=.1,total=2→ ~ @ xp=t # total is kept | 2
      x'=w(t) ~ table w % 3 0 1 a*t^2 ~ par a=4 | 8.5
      x'=w(y) ~ y'=-1 ~ f(u)=4*u^2 ~ tabular W % 3 -1 0 f(t) | 8.5
      u'=1 ~ x'=int{1#t} | 2.66666666667
      u'=1 ~ x'=int{1#t'} # the earlier time | 1.33333333333
      s'=1 ~ x'=int{k(t)#s} ~ k(t)=t | 0.66666666667
      u'=1 ~ x'=int{t*u} | 2
      a=1 ~ w=t*a ~ x'=int{w*a} | 1.33333333333
      u'=1 ~ x'=int[.5]{1#u} | 3.01698893306
      x'=delay(u,1)+int{1#u} ~ u'=1 ~ u(0)=1 ~ @ delay=1 | 5.83333333333
      x'=1-int{1#x} | 0.90929742683
      x'=v(.25) ~ table w % 3 0 1 t ~ table v % 2 0 1 w(t)^2 | 0.5
      """)
  void theseMatchXppautWithoutAWarning(String text, double x) {
    Model model = read(text);
    assertEndsAt(model, 2, x);
    assertEndsAt(Model.parse(model.text()), 2, x);
    assertThat(model.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      x'=1 ~ This model [see above] is old | 1 | 2 | skips the line
      x'=int{1#1} ~ @ vmaxpts=10 | 0.375 | 1 | forgets
      x'=1 ~ written by a student | 1 | 2 | skips the line
      x'=1 ~ ------ | 1 | 2 | skips the line
      x'=1 ~ +2*x | 1 | 2 | skips the line
      x'=1 ~ x (0)=2 | 1 | 2 | skips the line
      x'=1 ~ % \\alpha ~ init x=5 | 1 | 2 | part of the comment
      x'=1 ~ done. ~ init x=5 | 1 | 2 | for 'done'
      x'=a ~ par a=1 (ms) | 1 | 2 | '(ms)' sets nothing
      x'=1 ~ par x(0)=5 | 1 | 2 | no initial value
      x'=Na+*2 ~ par Na+=3 | 6 | 2 | for one name
      x'=0/a ~ par a=0 | 0 | 1 | the divisor 'a' is 0
      x'=-delay(x,a) ~ par a=-1 ~ x(0)=1 ~ @ delay=2 | 0.36787944117 | 1 | lag is negative
      x'=0 ~ par a=1 ~ global 1 t-.51 {a=5} ~ global 1 t-.51 {x=a} | 5 | 4 | on line 3
      x'=0 ~ par a=1 ~ !b=a ~ global 0 t {a=5} ~ global 0 t {x=b} | 5 | 5 | the new 'a'
      x'=0 ~ y'=1 ~ global 1 t-.5 {x=5} ~ global 1 t-.5 {x=w} ~ w=x+y | 5.5 | 4 | the new 'x'
      f(u)=sum(0,2)of(u*i') ~ x'=sum(0,3)of(f(1)*i') | 18 | 2 | share one index
      x'=sum(0,3)of(g(1)*i') ~ g(u)=f(u) ~ f(u)=sum(0,2)of(u*i') | 18 | 1 | the sum in 'g'
      x'=mod(1,.1) | 0 | 1 | XPPAUT gets 0.1
      x'=mod(a,2*b) ~ par a=1,b=.05 | 0 | 1 | XPPAUT gets 0.1
      x'=0 ~ x(0)=1 # start | 1 | 2 | XPPAUT starts 'x' at 0
      x'=0 ~ x(0)=1e-1 % start | 0.1 | 2 | XPPAUT starts 'x' at 0
      x'=-delay(x,1) ~ x(0)=1; ~ @ delay=2 | 0 | 2 | XPPAUT starts 'x' at 0
      x'=y1 ~ y[1..2]'=0 ~ y[1..2](0)=3 # start | 3 | 3 | XPPAUT starts 'y1' at 0
      x'=y1 ~ y1'=0 ~ y[1](0)=3 | 3 | 3 | a single index
      x'=y1 ~ y[1..2]'=0 ~ y[2..1](0)=3 | 3 | 3 | a falling range
      x'=0 ~ init→x=2 | 2 | 2 | follows a tab
      x'=y ~ y'=0 ~ init x=1→y=2 | 3 | 3 | follows a tab
      x'=-delay(x,1) ~ x(0)=1 ~ @delay=2 | 0 | 3 | drops this 'delay'
      x'=1 ~  @ total=5 | 1 | 2 | drops this 'total'
      x'=1 ~ @ dt=.1→total=5 | 1 | 2 | drops this 'total'
      x'=1 ~ @ dt=.1,→T0=0 | 1 | 2 | drops this 't0'
      x'=1 ~ @ dt=.05 # total=5 | 1 | 2 | even in this comment
      x'=1 ~ @ dt=1 # meth=discrete | 1 | 2 | iterates a map
      x'=y2 ~ y[1..2]=[J] | 2 | 2 | capital J
      x'=c ~ a=t+b/2 ~ b=1+a/2 ~ c=3*a | 4 | 2 | 'a', 'b' are defined by each other
      x'=w(1) ~ table w % 2 0 1 b*t ~ !b=3 | 3 | 2 | takes 0 for it
      x'=w(1) ~ table w % 2 0 1 a*t ~ par a=1 ~ global 1 t-.5 {a=3} | 2 | 2 | once, before the run
      """)
  void theseDrawAWarningAtTheirLine(String text, double x, int line, String warning) {
    Model model = read(text);
    assertEndsAt(model, 1, x);
    assertEndsAt(Model.parse(model.text()), 1, x);
    assertThat(model.warnings())
        .singleElement()
        .asString()
        .startsWith("m.ode:" + line + ":")
        .contains(warning);
  }

  /** XPPAUT's x(3) with steps of 1e-5 and 2e-5, extrapolated to none. */
  @Test
  void aNegativeLagReadsThePresent() {
    Solution solution = solve(read("x'=-delay(x,cos(t)) ~ x(0)=1 ~ @ delay=2"), 3);
    assertThat(solution.value(0, "x")).isCloseTo(2 * -0.0045327353 + 0.004533187, within(1e-8));
  }

  @Test
  void anAlgebraicLoopThatDivergesEndsTheRun() {
    for (String text : List.of("x'=a ~ a=1+b ~ b=a", "x'=a ~ a=1+b ~ b=.9*a")) {
      assertThat(solve(read(text), 1).outcome().status()).isEqualTo(Status.INVALID);
    }
  }

  @Test
  void aTableFollowsAParameterThatIsSet() {
    assertEndsAt(read("x'=w(.25) ~ table w % 3 0 1 a*t^2 ~ par a=4").with("a", 8), 1, 1);
  }

  @Test
  void onlyWhatMayGoWrongIsGuarded() {
    Model model =
        read("par k=2 ~ r=1+exp(x/k) ~ x'=max(x,0)/r/(k+x^2)/(k-x)+delay(x,k) ~ @ delay=2");
    assertThat(model.text()).contains("x' = max(x, 0)/r/(k + x^2)/xpp_nonzero(k - x) + x(t - k)\n");
  }

  @Property(tries = 300, seed = "7")
  void intervalsEncloseEveryValue(
      @ForAll @IntRange(min = -6, max = 6) int a,
      @ForAll @IntRange(min = -6, max = 6) int b,
      @ForAll @IntRange(min = 0, max = 4) int below,
      @ForAll @IntRange(min = 0, max = 4) int above) {
    Interval x = new Interval(a - below, below == 4 ? Double.POSITIVE_INFINITY : a + above);
    Interval y = new Interval(above == 4 ? Double.NEGATIVE_INFINITY : b - above, b + below);
    assertHolds(x.plus(y.negated()), a - b);
    assertHolds(x.times(y), a * b);
    assertHolds(x.dividedBy(y), a / (double) b);
    assertHolds(x.power(y), StrictMath.pow(a, b));
    assertHolds(x.image("log"), StrictMath.log(a));
    assertHolds(x.image("sqrt"), Math.sqrt(a));
  }

  private static void assertHolds(Interval bounds, double value) {
    assertThat(value < bounds.low() || value > bounds.high()).as(value + " in " + bounds).isFalse();
  }
}
