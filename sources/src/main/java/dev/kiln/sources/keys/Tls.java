package dev.kiln.sources.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Credentials.Part;
import dev.kiln.sources.fetch.SourceException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import okhttp3.OkHttpClient;

/** A Secret's own authorities, trusted beside the system's, and its client certificate. */
public record Tls(Credentials credentials) {
  /** Sets up a client, which shows its certificate only to the Secret's own server. */
  public void configure(OkHttpClient.Builder client, boolean ownServer) {
    if (credentials.get(Part.CA_CERTIFICATES).isEmpty()
        && credentials.get(Part.CLIENT_CERTIFICATE).isEmpty()) {
      return;
    }
    try {
      TrustManager[] trust = trustManagers();
      var context = SSLContext.getInstance("TLS");
      context.init(ownServer ? keyManagers() : null, trust, null);
      client.sslSocketFactory(context.getSocketFactory(), (X509TrustManager) trust[0]);
    } catch (GeneralSecurityException | IOException e) {
      throw SourceException.invalid("ca.crt, tls.crt or tls.key is not valid PEM");
    }
  }

  private TrustManager[] trustManagers() throws GeneralSecurityException, IOException {
    var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init((KeyStore) null);
    List<Certificate> trusted = certificates(credentials.get(Part.CA_CERTIFICATES).orElse(""));
    trusted.addAll(
        List.of(((X509TrustManager) factory.getTrustManagers()[0]).getAcceptedIssuers()));
    factory.init(store(trusted));
    return factory.getTrustManagers();
  }

  /** Returns a store that trusts some certificates. */
  public static KeyStore store(List<Certificate> trusted)
      throws GeneralSecurityException, IOException {
    KeyStore store = emptyStore();
    for (int i = 0; i < trusted.size(); i++) {
      store.setCertificateEntry("ca" + i, trusted.get(i));
    }
    return store;
  }

  private KeyManager[] keyManagers() throws GeneralSecurityException, IOException {
    String chain = credentials.get(Part.CLIENT_CERTIFICATE).orElse("");
    if (certificates(chain).isEmpty()) {
      return new KeyManager[0];
    }
    String pem =
        credentials
            .get(Part.CLIENT_KEY)
            .orElseThrow(() -> SourceException.invalid("the Secret has tls.crt but no tls.key"));
    return keyManagers(chain, "tls.key", pem);
  }

  /** Reads a client's certificates and key, both in PEM. An error calls the key by its name. */
  public static KeyManager[] keyManagers(String chain, String name, String pem)
      throws GeneralSecurityException, IOException {
    PrivateKey key = PemKeys.read(name, pem, "").getFirst().getPrivate();
    KeyStore store = emptyStore();
    store.setKeyEntry("client", key, new char[0], certificates(chain).toArray(Certificate[]::new));
    var factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(store, new char[0]);
    return factory.getKeyManagers();
  }

  /** Reads the certificates of a text in PEM. */
  public static List<Certificate> certificates(String text) throws CertificateException {
    byte[] pem = text.getBytes(UTF_8);
    return new ArrayList<>(
        CertificateFactory.getInstance("X.509")
            .generateCertificates(new ByteArrayInputStream(pem)));
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }
}
