package dev.kiln.sources.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.store.Walk;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Base64;

/** The sums of a lock. Each is a SHA-256 over files, in sorted depth-first order. */
enum Checksum {
  /** {@code sum}: the contents of the files that {@link #kclCovers} accepts, run together. */
  KCL {
    @Override
    String of(Mount folder) {
      MessageDigest sha = Digests.sha256();
      Walk.files(folder, Checksum::kclCovers, (_, blob) -> sha.update(blob.buffer()));
      return Base64.getEncoder().encodeToString(sha.digest());
    }
  },

  /** {@code kiln_sum}: the path and content of every file, each after its length in 8 bytes. */
  KILN_V1 {
    @Override
    String of(Mount folder) {
      MessageDigest sha = Digests.sha256();
      Walk.files(
          folder,
          _ -> true,
          (path, blob) -> {
            add(sha, ByteBuffer.wrap(path.getBytes(UTF_8)));
            add(sha, blob.buffer());
          });
      return V1 + Base64.getEncoder().encodeToString(sha.digest());
    }
  };

  static final String V1 = "v1:";

  abstract String of(Mount folder);

  /** As in {@code kcl}, any path that holds one of these anywhere is left out. */
  static boolean kclCovers(String path) {
    return !path.contains(".git") && !path.contains(".tar");
  }

  private static void add(MessageDigest sha, ByteBuffer bytes) {
    sha.update(ByteBuffer.allocate(Long.BYTES).putLong(bytes.remaining()).array());
    sha.update(bytes);
  }
}
