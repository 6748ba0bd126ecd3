package dev.kiln.cli.plan;

import dev.kiln.crds.KclSource;
import org.jspecify.annotations.Nullable;

/**
 * A KclSource of a file.
 *
 * @param problem what is wrong with it, if anything; its spec then means nothing
 * @param trusted whether logins may go where it says
 */
public record Given(KclSource source, @Nullable String problem, boolean trusted) {}
