package dev.kiln.sources.git;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.CommitStore;
import dev.kiln.sources.store.GitId;
import dev.kiln.sources.store.GitObject;
import dev.kiln.sources.store.GitObjects;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.errors.IncorrectObjectTypeException;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.internal.storage.file.FileRepository;
import org.eclipse.jgit.internal.storage.file.ObjectDirectory;
import org.eclipse.jgit.lib.AbbreviatedObjectId;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.ObjectDatabase;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.util.FS;

/**
 * A bare repository for one fetch, which takes no pack past the limits. To JGit and the server it
 * seems to have the commits of a base, without their history. Closing removes it.
 */
final class ScratchRepository implements GitObjects, AutoCloseable {
  private final Scratch folder;
  private final CommitStore.Base base;
  private final Repository repository;
  private final ObjectDirectory objects;
  private final ObjectReader reader;

  ScratchRepository(Scratch folder, SourceLimits limits, CommitStore.Base base) throws IOException {
    this.folder = folder;
    this.base = base;
    Files.createDirectories(folder.path().resolve("objects/pack"));
    Files.createDirectories(folder.path().resolve("refs"));
    objects = new Layers(folder.path(), base);
    var options = new FileRepositoryBuilder().setGitDir(folder.path().toFile()).setBare().setup();
    repository =
        new FileRepository(options) {
          @Override
          public ObjectDirectory getObjectDatabase() {
            return objects;
          }

          @Override
          public Set<ObjectId> getAdditionalHaves() {
            return LayeredReader.commits(base);
          }

          @Override
          public ObjectInserter newObjectInserter() {
            return new BoundedInserter(super.newObjectInserter(), limits.bytes());
          }
        };
    // All the commits of the base go into the first request, so a second one would only say "done".
    repository.getConfig().setInt("fetch", null, "maxhaves", 0);
    reader = repository.newObjectReader();
  }

  Repository repository() {
    return repository;
  }

  /** Returns the commit whose id starts with these digits. */
  Optional<RevCommit> commit(String id) throws IOException {
    List<RevCommit> commits = new ArrayList<>();
    try (var walk = new RevWalk(repository)) {
      for (ObjectId match : walk.getObjectReader().resolve(AbbreviatedObjectId.fromString(id))) {
        try {
          commits.add(walk.parseCommit(match));
        } catch (MissingObjectException | IncorrectObjectTypeException e) {
          // Not a commit of this repository.
        }
      }
    }
    if (commits.size() > 1) {
      throw SourceException.invalid("several commits start with " + id + ": give the whole id");
    }
    return commits.stream().findFirst();
  }

  /** Fails unless a download has brought its target. */
  void require(Target target) throws IOException {
    if (commit(target.commit()).isEmpty()) {
      throw SourceException.unavailable("the repository has no commit " + target.commit());
    }
  }

  @Override
  public Optional<GitObject> find(GitId id) throws IOException {
    Optional<GitObject> kept = base.objects().find(id);
    try {
      return kept.isPresent()
          ? kept
          : Optional.of(new Loaded(reader.open(ObjectId.fromString(id.hex()))));
    } catch (MissingObjectException _) {
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    reader.close();
    objects.close();
    repository.close();
    folder.close();
  }

  private record Loaded(ObjectLoader loader) implements GitObject {
    @Override
    public int type() {
      return loader.getType();
    }

    @Override
    public long size() {
      return loader.getSize();
    }

    @Override
    public byte[] bytes() throws IOException {
      return loader.getCachedBytes(SourceLimits.MEMORY_BYTES);
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
      loader.copyTo(out);
    }
  }

  private static final class Layers extends ObjectDirectory {
    private final CommitStore.Base base;
    private Set<ObjectId> shallow;

    Layers(Path folder, CommitStore.Base base) throws IOException {
      super(new Config(), folder.resolve("objects").toFile(), null, FS.DETECTED, null);
      this.base = base;
      shallow = LayeredReader.commits(base);
    }

    @Override
    public ObjectReader newReader() {
      return new LayeredReader(super.newReader(), base);
    }

    /** The parser of a pack asks this one for the objects that its deltas build on. */
    @Override
    public ObjectDatabase newCachedDatabase() {
      return this;
    }

    @Override
    public Set<ObjectId> getShallowCommits() {
      return shallow;
    }

    @Override
    public void setShallowCommits(Set<ObjectId> commits) {
      shallow = commits;
    }
  }
}
