package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Signers;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.bouncycastle.bcpg.ArmoredInputStream;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureList;
import org.bouncycastle.openpgp.api.OpenPGPCertificate;
import org.bouncycastle.openpgp.api.OpenPGPDetachedSignatureProcessor;
import org.bouncycastle.openpgp.api.OpenPGPKeyReader;
import org.bouncycastle.openpgp.api.OpenPGPSignature.OpenPGPDocumentSignature;
import org.bouncycastle.openpgp.bc.BcPGPObjectFactory;

/**
 * Checks OpenPGP signatures with Bouncy Castle. JGit's module for that takes its keys only from the
 * process's GnuPG folder, which cannot keep tenants apart, and does not look at revocations.
 */
final class OpenPgpKeys {
  private static final Pattern BLOCK_START =
      Pattern.compile("(?=-----BEGIN PGP PUBLIC KEY BLOCK-----)");

  private final Signers signers;
  private final List<OpenPGPCertificate> certificates = new ArrayList<>();

  OpenPgpKeys(Signers signers) {
    this.signers = signers;
    signers.openPgp().forEach(this::read);
  }

  /** A file may be several exports in a row, and each of those may have several keys. */
  private void read(String file, String text) {
    if (text.contains("PRIVATE KEY BLOCK")) {
      throw signers.unreadable(file, "is a private key; use `gpg --export --armor`");
    }
    int before = certificates.size();
    try {
      for (String block : BLOCK_START.split(text, -1)) {
        if (BLOCK_START.matcher(block).lookingAt()) {
          certificates.addAll(new OpenPGPKeyReader().parseCertificates(block));
        }
      }
    } catch (IOException | RuntimeException _) {
      throw signers.unreadable(file, "is damaged; export it again with `gpg --export --armor`");
    }
    if (certificates.size() == before) {
      throw signers.unreadable(file, "has no public key as `gpg --export --armor` writes it");
    }
  }

  /** Returns what is wrong with a signature, if anything. */
  Optional<String> fault(byte[] data, byte[] armored, Instant now) {
    try (var in = new ArmoredInputStream(new ByteArrayInputStream(armored))) {
      if (!(new BcPGPObjectFactory(in).nextObject() instanceof PGPSignatureList list)
          || list.size() != 1
          || list.get(0).getSignatureType() > PGPSignature.CANONICAL_TEXT_DOCUMENT) {
        return Optional.of("has a damaged OpenPGP signature");
      }
      return fault(data, list.get(0), now);
    } catch (IOException | PGPException | RuntimeException _) {
      return Optional.of("has a damaged OpenPGP signature");
    }
  }

  private Optional<String> fault(byte[] data, PGPSignature signature, Instant now)
      throws IOException, PGPException {
    String key = "the OpenPGP key %016X".formatted(signature.getKeyID());
    List<OpenPGPCertificate> copies =
        certificates.stream().filter(each -> each.getSigningKeyFor(signature) != null).toList();
    if (copies.isEmpty()) {
      return Optional.of("is signed by " + key + ", which is not in " + signers.origin());
    }
    // An older export beside a newer one must not hide a revocation, or a later expiry date.
    OpenPGPCertificate certificate = copies.getFirst();
    for (OpenPGPCertificate copy : copies.subList(1, copies.size())) {
      certificate = OpenPGPCertificate.join(certificate, copy);
    }
    // The signer chooses a signature's time, so the key has to be good now.
    OpenPGPCertificate.OpenPGPComponentKey signer = certificate.getSigningKeyFor(signature);
    // A signer's clock may also be a little ahead.
    Instant signed = signature.getCreationTime().toInstant();
    Date at = Date.from(signed.isAfter(now) ? signed : now);
    if (!certificate.getPrimaryKey().isBoundAt(at)
        || !signer.isBoundAt(at)
        || !signer.isSigningKey(at)) {
      return Optional.of("is signed by " + key + ", which has expired, is revoked or may not sign");
    }
    List<OpenPGPDocumentSignature> checked =
        new OpenPGPDetachedSignatureProcessor()
            .addSignature(signature)
            .addVerificationCertificate(certificate)
            .verifyNotAfter(at)
            .process(new ByteArrayInputStream(data));
    if (checked.isEmpty()) {
      return Optional.of("is signed by " + key + " with too weak an algorithm, such as SHA-1");
    }
    return checked.getFirst().isValidAt(at)
        ? Optional.empty()
        : Optional.of("does not match its signature by " + key);
  }
}
