package dev.kiln.sources.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The objects of some revisions of one repository, each once and uncompressed. An object is written
 * after all that it names, and a revision after its commits. So whatever is found here is here with
 * all its parts, wherever the file ends.
 *
 * <p>Any thread may find objects. All else is for the {@link CommitStore} that holds this.
 */
final class ObjectFile implements GitObjects {
  /** The type of a record that moves a ref. Git has no such type. */
  private static final int REVISION = 0;

  private static final GitId NO_ID = new GitId(0, 0, 0);

  private final RecordFile records;
  private final Map<GitId, GitObject> objects;
  private final Revisions revisions;

  private ObjectFile(RecordFile records, Map<GitId, GitObject> objects, Revisions revisions) {
    this.records = records;
    this.objects = objects;
    this.revisions = revisions;
  }

  static ObjectFile create(Path path) throws IOException {
    return new ObjectFile(RecordFile.create(path), new ConcurrentHashMap<>(), new Revisions());
  }

  static ObjectFile open(Path path) throws IOException {
    Map<GitId, GitObject> objects = new ConcurrentHashMap<>();
    var revisions = new Revisions();
    RecordFile records =
        RecordFile.open(
            path,
            record -> {
              if (record.type() == REVISION) {
                Revision.decode(record.bytes(), revisions);
              } else {
                objects.put(record.id(), record);
              }
            });
    return new ObjectFile(records, objects, revisions);
  }

  @Override
  public Optional<GitObject> find(GitId id) {
    return Optional.ofNullable(objects.get(id));
  }

  Revisions revisions() {
    return revisions;
  }

  RecordFile records() {
    return records;
  }

  int count() {
    return objects.size();
  }

  /** Adds what this file lacks of a revision, as the latest of a ref. */
  void add(String ref, Revision revision, Map<Revision.Part, GitObjects> sources)
      throws IOException {
    for (var source : sources.entrySet()) {
      copy(source.getKey().commit(), GitObject.COMMIT, source.getValue());
    }
    record(ref, revision);
  }

  /** Adds the revisions that stay wanted when a ref moves on, for as long as there is room. */
  void carryOver(ObjectFile old, String moving, Room room) throws IOException {
    List<Revisions.Use> kept = new ArrayList<>();
    for (Revisions.Use use : old.revisions.wanted(moving)) {
      if (room.isLeftIn(this)) {
        for (Revision.Part part : use.revision().parts()) {
          copy(part.commit(), GitObject.COMMIT, old);
        }
        kept.add(use);
      }
    }
    for (Revisions.Use use : kept.reversed()) {
      record(use.ref(), use.revision());
    }
  }

  /** Writes down that a ref is at a revision, all of whose commits are here. */
  void record(String ref, Revision revision) throws IOException {
    byte[] bytes = revision.encode(ref);
    records.append(REVISION, NO_ID, bytes.length, out -> out.write(bytes));
    revisions.note(ref, revision);
  }

  private void copy(GitId id, int type, GitObjects source) throws IOException {
    GitObject present = objects.get(id);
    if (present != null && present.type() == type) {
      return;
    }
    Turns.giveWay();
    GitObject object = source.require(id, type);
    if (type == GitObject.COMMIT) {
      copy(GitFormat.root(object.bytes()), GitObject.TREE, source);
    } else if (type == GitObject.TREE) {
      GitFormat.members(
          object.bytes(),
          (_, kind, member) -> {
            if (kind != GitFormat.Kind.SUBMODULE) {
              copy(member, kind == GitFormat.Kind.FOLDER ? GitObject.TREE : GitObject.BLOB, source);
            }
          });
    }
    objects.put(id, records.append(type, id, (int) object.size(), object::writeTo));
  }
}
