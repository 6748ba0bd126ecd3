package dev.kiln.engine.resolve;

import dev.kiln.engine.syntax.Expr;

/** A variable that is declared inside a lambda, a loop, a config or the head of a schema. */
public final class Symbol {
  /** What declares a symbol. */
  public enum Kind {
    PARAMETER,
    /** An assignment in a lambda. */
    VARIABLE,
    LOOP,
    /** An entry of a config, whose value the later entries may use. */
    KEY,
    /** The name of the key in an index signature. */
    INDEX_KEY
  }

  private final Expr.Name declaration;
  private final Kind kind;
  private final int depth;
  boolean read;
  boolean repeated;

  Symbol(Expr.Name declaration, Kind kind, int depth) {
    this.declaration = declaration;
    this.kind = kind;
    this.depth = depth;
  }

  public Expr.Name declaration() {
    return declaration;
  }

  public Kind kind() {
    return kind;
  }

  /** Returns how many lambdas are around its scope, the lambda of a parameter included. */
  public int depth() {
    return depth;
  }

  /** Tells whether more than one entry or assignment gives it a value. */
  public boolean isRepeated() {
    return repeated;
  }

  /** Tells whether any name may mean it. */
  public boolean isRead() {
    return read;
  }
}
