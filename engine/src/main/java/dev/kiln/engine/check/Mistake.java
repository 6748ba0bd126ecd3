package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A type that is wrong at a place. The inference finds it, and {@link Policy} says what follows.
 *
 * @param site the expression that cannot be evaluated, or null for a declaration
 * @param certain whether no value of the types that were found would be right
 * @param witnesses the expressions whose types that rests on
 */
record Mistake(KclError error, @Nullable Expr site, boolean certain, List<Expr> witnesses) {}
