package dev.kiln.sources.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What shows that a file was written, replaced or deleted, without a read of it. */
record Stamp(@Nullable Object identity, long size, Instant modified) {
  static final Stamp ABSENT = new Stamp(null, -1, Instant.MAX);

  static Stamp of(Path file) {
    try {
      var about = Files.readAttributes(file, BasicFileAttributes.class);
      return new Stamp(about.fileKey(), about.size(), about.lastModifiedTime().toInstant());
    } catch (IOException _) {
      return ABSENT;
    }
  }

  boolean isOfSameFile(Stamp other) {
    return Objects.equals(identity, other.identity);
  }
}
