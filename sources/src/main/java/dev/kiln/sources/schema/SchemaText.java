package dev.kiln.sources.schema;

/** The text of one KCL schema, whose docstring describes its attributes. */
public final class SchemaText {
  private final StringBuilder docs = new StringBuilder();
  private final StringBuilder body = new StringBuilder();
  private final StringBuilder checks = new StringBuilder();
  private String others = "";

  /** Tells whether KCL can declare an attribute for a key. */
  public static boolean canDeclare(String key) {
    return !key.contains("${");
  }

  /**
   * Declares an attribute.
   *
   * @param fallback the expression of its default, or nothing
   */
  public void attribute(
      String key, String type, boolean required, String fallback, String description) {
    docs.append(Names.docLines(key + " : " + type + (required ? ", required" : ", optional"), 4));
    docs.append(Names.docLines(description, 8));
    declare(key, (required ? ": " : "?: ") + type + (fallback.isEmpty() ? "" : " = " + fallback));
  }

  /** Declares an attribute that the docstring leaves out, by all that follows its name. */
  void declare(String key, String declaration) {
    body.append("    ").append(Names.attribute(key)).append(declaration).append('\n');
  }

  /** Lets the schema take any other key, with values of a type. */
  public void open(String type) {
    others = "    [...str]: " + type + "\n";
  }

  /** Adds a line to the check block. */
  public void check(String condition, String message) {
    checks.append("        " + condition + ", " + Names.quoted(message) + "\n");
  }

  public String write(String name, String description) {
    String about = Names.docLines(description, 4);
    String attributes =
        docs.isEmpty()
            ? ""
            : (about.isEmpty() ? "" : "\n") + "    Attributes\n    ----------\n" + docs;
    return "schema "
        + name
        + ":\n    r\"\"\"\n"
        + about
        + attributes
        + "    \"\"\"\n"
        + body
        + others
        + (checks.isEmpty() ? "" : "\n    check:\n" + checks);
  }
}
