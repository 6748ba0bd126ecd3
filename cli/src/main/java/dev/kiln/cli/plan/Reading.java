package dev.kiln.cli.plan;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.ForwardingTree;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.render.Program;
import dev.kiln.operator.render.Witness;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What runs of a program have read, and what its text shows of the Secrets that it expects. A
 * Secret that is not read does not tell its keys, so they are taken from the program's own words.
 */
final class Reading implements Witness {
  private static final String QUOTED = "[\"']([-\\w./]{1,253})[\"']";

  /** A key after {@code data}, unless it is being set. */
  private static final Pattern KEY =
      Pattern.compile(
          "(?:\\.data|\\[[\"']data[\"']])\\??(?:\\.get\\(\\s*"
              + QUOTED
              + "|\\.(\\w++)(?!\\s*=(?!=)|\\()|\\[\\s*"
              + QUOTED
              + ")");

  private static final String ENCRYPTED = "ENC[AES256_GCM,";

  private final Set<String> options = ConcurrentHashMap.newKeySet();
  private final Map<String, String> code = new ConcurrentHashMap<>();
  private final Map<String, String> encrypted = new ConcurrentHashMap<>();

  /** Returns a program whose runs are noted here. */
  Program watch(Program program) {
    return program.with(this).through(Watched::new);
  }

  @Override
  public void optionRead(String name) {
    options.add(name);
  }

  SortedSet<String> options() {
    return new TreeSet<>(options);
  }

  /** Returns a digest of each SOPS file, by its name. */
  Map<String, String> encrypted() {
    return Map.copyOf(encrypted);
  }

  /** Returns the keys that the code takes from the {@code data} of any object. */
  Set<String> dataKeys() {
    return code.values().stream()
        .flatMap(text -> KEY.matcher(text).results())
        .flatMap(found -> Stream.of(found.group(1), found.group(2), found.group(3)))
        .filter(Objects::nonNull)
        .collect(Collectors.toSet());
  }

  /** Tells whether the code has a value of its own for an option that is not given. */
  boolean hasDefault(String option) {
    return calls(option)
        .anyMatch(call -> call.group(2).contains("default") || call.group(3) != null);
  }

  /** Returns the type that the code reads an option as, or the empty string for text. */
  String type(String option) {
    return calls(option)
        .map(call ->
            Objects.requireNonNullElse(
                call.group(1),
                call.group(2).replaceFirst("(?s).*?[\"'](int|float|bool)[\"'].*|.*", "$1")))
        .filter(type -> !type.isEmpty())
        .sorted()
        .findFirst()
        .orElse("");
  }

  /** The groups are a conversion around the call, its further arguments, and an {@code or}. */
  private Stream<MatchResult> calls(String option) {
    Pattern call =
        Pattern.compile(
            "(?:\\b(int|float|decode)\\(\\s*)?\\boption\\(\\s*(?:key\\s*=\\s*)?[\"']"
                + Pattern.quote(option)
                + "[\"']([^)]{0,500})\\)(\\s+or\\b)?");
    return code.values().stream()
        .filter(text -> text.contains(option))
        .flatMap(text -> call.matcher(text).results());
  }

  private final class Watched implements ForwardingTree {
    private final String prefix;
    private final Tree tree;

    Watched(String name, Tree tree) {
      this.prefix = name.isEmpty() ? "" : "@" + name + "/";
      this.tree = tree;
    }

    @Override
    public Tree base() {
      return tree;
    }

    @Override
    public Optional<Blob> content(String path, Optional<Blob> found) {
      found.ifPresent(blob -> {
        if (path.endsWith(".k")) {
          code.computeIfAbsent(prefix + path, _ -> blob.text());
        } else if (blob.text().contains(ENCRYPTED)) {
          encrypted.put(prefix + path, blob.digest());
        }
      });
      return found;
    }
  }
}
