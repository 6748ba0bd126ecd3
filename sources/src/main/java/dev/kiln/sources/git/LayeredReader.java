package dev.kiln.sources.git;

import dev.kiln.sources.store.CommitStore;
import dev.kiln.sources.store.GitId;
import dev.kiln.sources.store.GitObject;
import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.errors.IncorrectObjectTypeException;
import org.eclipse.jgit.lib.AbbreviatedObjectId;
import org.eclipse.jgit.lib.AnyObjectId;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.ObjectReader;

/** Shows JGit the objects of the cache beside those of a download, which builds on them. */
final class LayeredReader extends ObjectReader.Filter {
  private final ObjectReader download;
  private final CommitStore.Base base;

  LayeredReader(ObjectReader download, CommitStore.Base base) {
    this.download = download;
    this.base = base;
  }

  @Override
  protected ObjectReader delegate() {
    return download;
  }

  @Override
  public ObjectReader newReader() {
    return new LayeredReader(download.newReader(), base);
  }

  @Override
  public Collection<ObjectId> resolve(AbbreviatedObjectId id) throws IOException {
    Set<ObjectId> matches = new HashSet<>(download.resolve(id));
    commits(base).stream().filter(commit -> id.prefixCompare(commit) == 0).forEach(matches::add);
    return matches;
  }

  @Override
  public boolean has(AnyObjectId id) throws IOException {
    return has(id, OBJ_ANY);
  }

  @Override
  public boolean has(AnyObjectId id, int type) throws IOException {
    return kept(id).isPresent() || download.has(id, type);
  }

  @Override
  public ObjectLoader open(AnyObjectId id) throws IOException {
    return open(id, OBJ_ANY);
  }

  @Override
  public ObjectLoader open(AnyObjectId id, int type) throws IOException {
    GitObject kept = kept(id).orElse(null);
    if (kept == null) {
      return download.open(id, type);
    } else if (type != OBJ_ANY && type != kept.type()) {
      throw new IncorrectObjectTypeException(id.copy(), type);
    }
    return new ObjectLoader.SmallObject(kept.type(), kept.bytes());
  }

  /** The cache also has the commits of submodules, which are not this repository's. */
  private Optional<GitObject> kept(AnyObjectId id) throws IOException {
    GitId wanted = GitId.of(id.name());
    return base.objects()
        .find(wanted)
        .filter(object -> object.type() != GitObject.COMMIT || base.commits().contains(wanted));
  }

  static Set<ObjectId> commits(CommitStore.Base base) {
    Set<ObjectId> commits = new HashSet<>();
    base.commits().forEach(commit -> commits.add(ObjectId.fromString(commit.hex())));
    return commits;
  }
}
