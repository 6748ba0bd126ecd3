package dev.kiln.view.cluster;

/** Something cannot be shown or done. The message is for the user, and holds no secret. */
public final class ViewException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ViewException(String message) {
    super(message, null, false, false);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
