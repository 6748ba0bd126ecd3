package dev.kiln.tools.lsp;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.schema.ClusterTypes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.eclipse.lsp4j.Location;

/** All the names in the workspace that stand for what one name does. */
final class References {
  /** A name, in the program that it was found in. */
  record Found(Program program, Site site, List<Meaning> meanings) {
    Point point() {
      return Point.of(program, site.name().span());
    }

    /** Returns what is equal for names that mean the same, whichever programs they are in. */
    Set<Object> identity() {
      Set<Object> all = new HashSet<>();
      for (Meaning meaning : meanings) {
        meaning.declarations().forEach(span -> all.add(Point.of(program, span)));
        if (meaning instanceof Meaning.Native) {
          all.add(meaning);
        }
      }
      return all;
    }
  }

  record Point(String file, int offset) {
    static Point of(Program program, Span span) {
      return new Point(program.identityOf(span.file().label()), span.start());
    }
  }

  final List<Found> found = new ArrayList<>();

  /** The programs that were searched, by the path of each file that has the name's text. */
  final Map<String, Program> searched = new LinkedHashMap<>();

  private final Set<Object> identity;

  References(Caret caret) {
    this(caret, caret.program().workspace.buffers.tree());
  }

  /** Takes the tree that the caret's program was read from. */
  References(Caret caret, Overlay tree) {
    String name = caret.site().name().name();
    searched.put(caret.path(), caret.program());
    if (!caret.meanings().stream().allMatch(References::staysInItsFile)) {
      search(caret.program().workspace, tree, name);
    }
    List<Found> candidates = new ArrayList<>();
    searched.values().stream().distinct().forEach(program -> collect(program, name, candidates));
    List<Set<Object>> identities = candidates.stream().map(Found::identity).toList();
    identity = new Found(caret.program(), caret.site(), caret.meanings()).identity();
    // Two children of a schema have the same attribute through their parent's, and so on.
    int known;
    do {
      known = identity.size();
      identities.stream().filter(this::shares).forEach(identity::addAll);
    } while (identity.size() > known);
    candidates.stream().filter(each -> shares(each.identity())).forEach(found::add);
  }

  private boolean shares(Set<Object> other) {
    return !Collections.disjoint(identity, other);
  }

  /** The types that {@code kiln import} wrote are left out, as a dependency's are. */
  private void search(Workspace workspace, Overlay tree, String name) {
    Pattern word = Words.whole(name);
    Map<String, Program> byFolder = new HashMap<>();
    workspace
        .files(tree)
        .forEach((path, blob) -> {
          String text = blob.text();
          if (!searched.containsKey(path)
              && text.contains(name)
              && !ClusterTypes.isGenerated(blob)
              && word.matcher(text).find()) {
            searched.put(
                path,
                byFolder.compute(
                    TreePaths.parent(path),
                    (_, beside) ->
                        beside != null && beside.file(path).isPresent()
                            ? beside
                            : workspace.programs.asWritten(path, tree)));
          }
        });
  }

  /** A caller in another file can name a parameter, and a key. */
  private static boolean staysInItsFile(Meaning meaning) {
    return meaning instanceof Meaning.Local(_, Site site)
        && (site instanceof Site.Target
            || (site instanceof Site.Declared declared && !declared.parameter()));
  }

  private static void collect(Program program, String name, List<Found> into) {
    for (ParsedFile file : program.entries()) {
      if (file.source().text().contains(name) && !program.isCached(file.source().label())) {
        program.sitesOf(file.source()).stream()
            .filter(site -> site.name().name().equals(name))
            .forEach(site -> into.add(new Found(program, site, program.meaningsOf(site))));
      }
    }
  }

  List<Location> locations(boolean withDeclarations) {
    Map<Point, Location> all =
        new TreeMap<>(Comparator.comparing(Point::file).thenComparingInt(Point::offset));
    for (Found each : found) {
      if (withDeclarations || !identity.contains(each.point())) {
        all.put(each.point(), each.program.location(each.site.span()));
      }
      // The declaration may be in a dependency, which is not searched.
      for (Meaning meaning : withDeclarations ? each.meanings : List.<Meaning>of()) {
        for (Span span : meaning.declarations()) {
          Location location = each.program.location(span);
          all.putIfAbsent(Point.of(each.program, span), location);
        }
      }
    }
    return List.copyOf(all.values());
  }
}
