package lagwise.models.internal.xpp;

import java.util.List;

/** Translates XPPAUT's Volterra integral {@code int{...}} into a distributed delay. */
final class Volterra {
  /** The two parts of {@code int{KERNEL#VALUE}}; an integral without a '#' has only the second. */
  enum Part {
    /** Here t is the age: the time back from the present. */
    KERNEL,
    /** Here t is the present, t' the earlier time, and each variable is read at that time. */
    VALUE
  }

  private final DeclaredNames names;
  private final Options options;
  private String age = "";

  Volterra(DeclaredNames names, Options options) {
    this.names = names;
    this.options = options;
  }

  boolean isUsed() {
    return !age.isEmpty();
  }

  Term age() {
    age = isUsed() ? age : names.freshName("s");
    return Term.name(age);
  }

  Term earlierTime() {
    return Term.name("t").apply("-", age());
  }

  Term integral(Term integrand) {
    if (!options.truncatesIntegrals()) {
      Term elapsed =
          Double.parseDouble(options.start()) == 0
              ? Term.name("t")
              : Term.name("t").apply("-", Term.number(options.start()));
      return Term.name(
          "integral(%s, %s = 0..%s)".formatted(integrand.text(), age().text(), elapsed.text()));
    }
    Term sinceStart = earlierTime().apply(">", Term.number(options.start()));
    Term counted = Term.call("if", List.of(sinceStart, integrand, Term.number("0")));
    String memory = options.memory().toPlainString();
    return Term.name("integral(%s, %s = 0..%s)".formatted(counted.text(), age, memory));
  }
}
