package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Signers;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.PublicKeyEntryResolver;
import org.eclipse.jgit.internal.storage.dfs.DfsRepositoryDescription;
import org.eclipse.jgit.internal.storage.dfs.InMemoryRepository;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.lib.GpgConfig;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.SignatureVerifier.SignatureVerification;
import org.eclipse.jgit.signing.ssh.SigningKeyDatabase;
import org.eclipse.jgit.signing.ssh.SshSignatureVerifierFactory;
import org.jspecify.annotations.Nullable;

/**
 * Checks SSH signatures with JGit. It has one database of keys for the whole process, so each check
 * brings its own keys, as its configuration.
 */
final class SshKeys extends GpgConfig {
  static {
    SigningKeyDatabase.setInstance(new KeysOfEachCheck());
  }

  private final Signers signers;
  private final Set<String> fingerprints = new HashSet<>();

  SshKeys(Signers signers) {
    super(new Config());
    this.signers = signers;
    signers.ssh().forEach(this::read);
  }

  private void read(String file, String text) {
    if (text.contains("PRIVATE KEY")) {
      throw signers.unreadable(file, "is a private key; use the .pub file beside it");
    }
    List<String> lines = text.lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
        continue;
      }
      try {
        PublicKey key =
            PublicKeyEntry.parsePublicKeyEntry(lines.get(i))
                .resolvePublicKey(null, null, PublicKeyEntryResolver.FAILING);
        fingerprints.add(KeyUtils.getFingerPrint(key));
      } catch (IOException | GeneralSecurityException | RuntimeException _) {
        throw signers.unreadable(
            file, "has no public key such as `ssh-ed25519 AAAA…` at the start of line " + (i + 1));
      }
    }
  }

  /** Returns what is wrong with a signature, if anything. */
  Optional<String> fault(byte[] data, byte[] armored) {
    try (var unused = new InMemoryRepository(new DfsRepositoryDescription())) {
      SignatureVerification result =
          new SshSignatureVerifierFactory().create().verify(unused, this, data, armored);
      String key = result.keyFingerprint();
      if (key == null) {
        return Optional.of("has a damaged SSH signature");
      } else if (!fingerprints.contains(key)) {
        return Optional.of(
            "is signed by the SSH key " + key + ", which is not in " + signers.origin());
      }
      return result.verified()
          ? Optional.empty()
          : Optional.of("does not match its signature by the SSH key " + key);
    } catch (IOException | RuntimeException _) {
      return Optional.of("has a damaged SSH signature");
    }
  }

  private static final class KeysOfEachCheck implements SigningKeyDatabase {
    @Override
    public boolean isRevoked(Repository repository, GpgConfig config, PublicKey key) {
      return false;
    }

    @Override
    public @Nullable String isAllowed(
        Repository repository, GpgConfig config, PublicKey key, String namespace, PersonIdent who) {
      String fingerprint = KeyUtils.getFingerPrint(key);
      return config instanceof SshKeys keys && keys.fingerprints.contains(fingerprint)
          ? fingerprint
          : null;
    }
  }
}
