package dev.kiln.view.render;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.Engine;
import dev.kiln.operator.render.Loader;
import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.sops.Decryption;
import java.nio.file.Path;

/**
 * What renders on the user's machine.
 *
 * @param keychain the user's own credentials, for remotes whose spec names none
 * @param directory where the paths in the user's environment start
 */
public record Workbench(Engine engine, Sources sources, Keychain keychain, Path directory) {
  /**
   * Returns what fetches a source's program, and decrypts with the user's keys if there are any.
   */
  public Loader loader(KclSource source, Surroundings around) {
    Loader loader =
        new Loader(sources, source, around.references(), around.lookups()).keychain(keychain);
    Decryption.fromEnvironment(System.getenv(), directory).ifPresent(loader::keys);
    return loader;
  }
}
