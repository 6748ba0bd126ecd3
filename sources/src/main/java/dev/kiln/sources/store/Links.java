package dev.kiln.sources.store;

import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Replaces each link of a tree with what it points at, which counts against the limits again. */
final class Links {
  private static final int MAX_HOPS = 40;

  private final Folder root;
  private final Tally tally;
  private final Map<String, String> targets = new LinkedHashMap<>();
  private final Map<String, String> followed = new HashMap<>();
  private final Deque<String> open = new ArrayDeque<>();

  private Links(Folder root, Tally tally) {
    this.root = root;
    this.tally = tally;
    root.forEachSpecial(
        "",
        (path, node) -> {
          if (node instanceof Node.Link link) {
            targets.put(path, link.target());
          }
        });
    targets.keySet().forEach(link -> followed.put(link, follow(link)));
  }

  static Folder resolve(Folder root, Tally tally) {
    return new Links(root, tally).resolve(root, "", "");
  }

  /** Resolves the links of the folder that is at one path, and is shown at another. */
  private Folder resolve(Folder folder, String path, String shown) {
    return folder.replaceSpecial(
        "",
        (inner, node) ->
            node instanceof Node.Link
                ? expand(TreePaths.join(path, inner), TreePaths.join(shown, inner))
                : node);
  }

  private Node expand(String link, String shown) {
    if (open.contains(link) || open.size() > MAX_HOPS) {
      throw loop(link);
    }
    String target = Objects.requireNonNull(followed.get(link));
    Folder.Reached reached = root.reach(target);
    if (reached == null || !reached.path().equals(target)) {
      return new Node.BrokenLink();
    }
    tally.node(shown, reached.node());
    if (!(reached.node() instanceof Folder folder)) {
      return reached.node();
    }
    open.push(link);
    Folder resolved = resolve(folder, target, shown);
    open.pop();
    return resolved;
  }

  /** Resolves one name at a time, as {@code ..} after a link starts from where the link leads. */
  private String follow(String link) {
    String at = TreePaths.parent(link);
    Deque<String> names = new ArrayDeque<>(List.of(TreePaths.name(link)));
    int hops = 0;
    while (!names.isEmpty()) {
      String name = names.pop();
      String target = targets.get(TreePaths.join(at, name));
      if (name.isEmpty() || name.equals(".")) {
        continue;
      }
      if ((name.equals("..") && at.isEmpty()) || (target != null && target.startsWith("/"))) {
        throw SourceException.invalid(
            "the link `" + link + "` leaves its tree: it points at `" + targets.get(link) + "`");
      }
      if (target == null) {
        at = name.equals("..") ? TreePaths.parent(at) : TreePaths.join(at, name);
      } else if (++hops > MAX_HOPS) {
        throw loop(link);
      } else {
        List.of(target.split("/", -1)).reversed().forEach(names::push);
      }
    }
    return at;
  }

  private static SourceException loop(String link) {
    return SourceException.invalid("the link `" + link + "` leads back to itself");
  }
}
