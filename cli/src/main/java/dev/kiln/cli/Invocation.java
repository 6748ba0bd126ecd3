package dev.kiln.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * A command line, divided at its subcommand.
 *
 * @param root the {@code -C} flags before the subcommand
 * @param name the subcommand, or nothing if the line does not begin with one
 * @param words all the others
 */
record Invocation(List<String> root, String name, List<String> words) {
  /** The flags that kubectl takes before its subcommand. */
  private static final Set<String> EARLY = Set.of("-n", "--namespace", "--context", "--kubeconfig");

  /** Reads a line. As with kubectl, {@code version} is a command, and flags may come early. */
  static Invocation of(String... args) {
    List<String> all = List.of(args);
    if (all.equals(List.of("version"))) {
      return new Invocation(List.of(), "", List.of("--version"));
    }
    List<String> root = new ArrayList<>();
    List<String> words = new ArrayList<>();
    int at = 0;
    while (at + 1 < args.length && args[at].startsWith("-")) {
      String flag = args[at].split("=", 2)[0];
      if (!flag.equals("-C") && !EARLY.contains(flag) && !flag.startsWith("-n")) {
        break;
      }
      int end = at + (args[at].equals("-C") || EARLY.contains(args[at]) ? 2 : 1);
      (flag.equals("-C") ? root : words).addAll(all.subList(at, end));
      at = end;
    }
    String name = at < args.length ? args[at] : "";
    if (words.isEmpty() ? !Subcommands.has(name) : !Subcommands.worksOnObjects(name)) {
      return new Invocation(List.of(), "", all);
    }
    words.addAll(all.subList(at + 1, args.length));
    return new Invocation(root, name, words);
  }

  /** Returns the line in the order that picocli reads. */
  String[] arguments() {
    List<String> all = new ArrayList<>(root);
    if (!name.isEmpty()) {
      all.add(name);
    }
    all.addAll(words);
    return all.toArray(String[]::new);
  }
}
