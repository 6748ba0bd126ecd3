package dev.kiln.sources.git;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.util.Base64;
import java.util.Optional;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.ObjectLoader;

/**
 * A revision's commit and annotated tag as git stores them, with their signatures. The cache keeps
 * these and never a verdict, so every fetch is judged by the keys of its own source and day.
 *
 * @param tag empty if the revision has no annotated tag
 */
@SuppressWarnings("ArrayRecordComponent")
record RawRevision(byte[] commit, byte[] tag) {
  private static final int MAX_BYTES = 1 << 20;

  static RawRevision read(ScratchRepository local, Target target) throws IOException {
    return new RawRevision(
        object(local, local.commit(target.commit()).orElseThrow()),
        target.tag().isEmpty() ? new byte[0] : object(local, ObjectId.fromString(target.tag())));
  }

  private static byte[] object(ScratchRepository local, ObjectId id) throws IOException {
    ObjectLoader object;
    try {
      object = local.repository().open(id);
    } catch (MissingObjectException _) {
      throw SourceException.unavailable("the tag moved while it was fetched");
    }
    if (object.getSize() > MAX_BYTES) {
      throw SourceLimits.tooLarge("the message of the commit or its tag", MAX_BYTES);
    }
    return object.getBytes();
  }

  /** Reads what {@link #toNote} wrote. A note that is damaged, or of another target, is absent. */
  static Optional<RawRevision> fromNote(String note, Target target) {
    String[] parts = note.split(" ", -1);
    try {
      Base64.Decoder base64 = Base64.getDecoder();
      return parts.length == 2
          ? Optional.of(new RawRevision(base64.decode(parts[0]), base64.decode(parts[1])))
              .filter(raw -> raw.commitId().startsWith(target.commit()))
              .filter(raw -> raw.tagId().equals(target.tag()))
          : Optional.empty();
    } catch (IllegalArgumentException _) {
      return Optional.empty();
    }
  }

  String toNote() {
    Base64.Encoder base64 = Base64.getEncoder();
    return base64.encodeToString(commit) + " " + base64.encodeToString(tag);
  }

  String commitId() {
    return id(Constants.OBJ_COMMIT, commit);
  }

  private String tagId() {
    return tag.length == 0 ? "" : id(Constants.OBJ_TAG, tag);
  }

  private static String id(int type, byte[] object) {
    try (var ids = new ObjectInserter.Formatter()) {
      return ids.idFor(type, object).name();
    }
  }
}
