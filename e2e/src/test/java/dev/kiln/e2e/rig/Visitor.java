package dev.kiln.e2e.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import java.util.ArrayList;
import java.util.List;

/** A person at a tab of the web view, who notes each page, and all that the browser objects to. */
public final class Visitor implements AutoCloseable {
  private final Page tab;
  private final String home;
  private final List<String> complaints = new ArrayList<>();
  private final StringBuilder seen = new StringBuilder();

  public Visitor(Chromium browser, Ui ui, boolean scripts) {
    tab = browser.tab(scripts);
    tab.onPageError(complaints::add);
    tab.onResponse(response -> {
      if (!response.ok() && response.url().matches(".*/(assets/.*|changes)")) {
        complaints.add(response.status() + " " + response.url());
      }
    });
    tab.onConsoleMessage(message -> {
      if (message.text().contains("Content Security Policy")) {
        complaints.add(message.text());
      }
    });
    tab.navigate(ui.address());
    home = tab.url();
  }

  public Page tab() {
    return tab;
  }

  /** Opens a path below the overview, and returns the status of the answer. */
  public int open(String path) {
    return tab.navigate(home + path).status();
  }

  /** Opens the page of a source. */
  public void open(Kcl source) {
    assertThat(open("sources/" + source.key())).isEqualTo(200);
  }

  public void follow(String link) {
    tab.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(link).setExact(true))
        .first()
        .click();
  }

  public void press(String button) {
    tab.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(button).setExact(true))
        .click();
  }

  /** Waits until a part of the page has some texts, with any white space between their words. */
  public void sees(String selector, String... texts) {
    var patience =
        new LocatorAssertions.ContainsTextOptions().setTimeout((double) Await.LIMIT.toMillis());
    for (String text : texts) {
      PlaywrightAssertions.assertThat(tab.locator(selector).first()).containsText(text, patience);
    }
    seen.append(tab.content());
    // No page has a picture or a script in its content, so any would be a user's text made markup.
    assertThat(tab.locator("main img, main script").count()).isZero();
  }

  /** Returns the HTML of every page that was looked at. */
  public String seen() {
    return seen.toString();
  }

  @Override
  public void close() {
    tab.close();
    assertThat(complaints).isEmpty();
  }
}
