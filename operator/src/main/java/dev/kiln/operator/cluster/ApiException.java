package dev.kiln.operator.cluster;

/** A request that failed. The message is for people; {@link #refusal} is for decisions. */
public final class ApiException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient Refusal refusal;

  public ApiException(Refusal refusal, String message) {
    super(message, null, false, false);
    this.refusal = refusal;
  }

  public Refusal refusal() {
    return refusal;
  }

  public boolean is(Class<? extends Refusal> kind) {
    return kind.isInstance(refusal);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
