package dev.kiln.operator.plan;

/** What is done to an object. */
public enum Action {
  CREATE("Create"),
  UPDATE("Update"),

  /** An update of an object that no source owns. */
  ADOPT("Update"),

  /** An update of an object that another source has handed over. */
  TAKE_OVER("Update"),

  /** A change of Kiln's annotations alone, to an object that is otherwise left as it is. */
  MARK("Update"),

  /** A deletion and a creation. */
  REPLACE("Recreate"),

  DELETE("Delete"),

  /** The object stays, and loses Kiln's marks. */
  RELEASE("Release"),

  /** The object is offered to another source. Only the inventory changes. */
  HAND_OVER("HandOver");

  private final String text;

  Action(String text) {
    this.text = text;
  }

  /** Returns the action as {@code status.plan} and the metrics have it. */
  public String text() {
    return text;
  }
}
