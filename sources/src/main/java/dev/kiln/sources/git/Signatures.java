package dev.kiln.sources.git;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.kiln.sources.fetch.Signers;
import dev.kiln.sources.fetch.SourceException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.SignatureVerifiers;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevTag;
import org.eclipse.jgit.util.RawParseUtils;

/** Decides whether one of some signers vouches for a revision. */
final class Signatures {
  private static final byte[] HEADER = "gpgsig".getBytes(US_ASCII);
  private static final Optional<String> UNSIGNED = Optional.of("is not signed");

  private final OpenPgpKeys openPgp;
  private final SshKeys ssh;

  Signatures(Signers signers) {
    openPgp = new OpenPgpKeys(signers);
    ssh = new SshKeys(signers);
  }

  /** Refuses a revision unless its commit, or the tag that it was chosen by, is rightly signed. */
  void require(RawRevision raw, Target target) {
    Optional<String> ofCommit = commitFault(raw.commit());
    if (ofCommit.isEmpty()) {
      return;
    }
    String id = raw.commitId();
    String message = "the commit " + id + " " + ofCommit.get();
    if (target.ref().startsWith(Constants.R_TAGS)) {
      Optional<String> ofTag =
          raw.tag().length == 0 ? UNSIGNED : tagFault(raw.tag(), target.shortName(), id);
      if (ofTag.isEmpty()) {
        return;
      }
      message = "the tag `%s` %s, and %s".formatted(target.shortName(), ofTag.get(), message);
    }
    throw SourceException.unverified(target.revision("sha1:" + id), message);
  }

  /** What is signed is the commit without the header that holds the signature. */
  private Optional<String> commitFault(byte[] raw) {
    byte[] signature = RevCommit.parse(raw).getRawGpgSignature();
    if (signature == null) {
      return UNSIGNED;
    }
    int value = RawParseUtils.headerStart(HEADER, raw, 0);
    int end = Math.min(raw.length, RawParseUtils.nextLfSkippingSplitLines(raw, value) + 1);
    int start = value - HEADER.length - 1;
    byte[] data = Arrays.copyOf(raw, raw.length - (end - start));
    System.arraycopy(raw, end, data, start, raw.length - end);
    return fault(data, signature);
  }

  /** Whoever can push can serve a signed tag under another name, as a higher version. */
  private Optional<String> tagFault(byte[] raw, String name, String commit) {
    RevTag tag;
    try {
      tag = RevTag.parse(raw);
    } catch (CorruptObjectException | RuntimeException _) {
      return Optional.of("is damaged");
    }
    byte[] signature = tag.getRawGpgSignature();
    if (signature == null) {
      return UNSIGNED;
    } else if (!tag.getTagName().equals(name) || !tag.getObject().name().equals(commit)) {
      return Optional.of("was signed under another name, or for another object");
    }
    return fault(Arrays.copyOf(raw, raw.length - signature.length), signature);
  }

  private Optional<String> fault(byte[] data, byte[] signature) {
    return switch (SignatureVerifiers.getFormat(signature)) {
      case OPENPGP -> openPgp.fault(data, signature, Instant.now());
      case SSH -> ssh.fault(data, signature);
      case null, default -> Optional.of("has a signature that is neither OpenPGP nor SSH");
    };
  }
}
