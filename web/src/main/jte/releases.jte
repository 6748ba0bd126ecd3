@import dev.kiln.view.action.Operation
@import dev.kiln.view.status.*
@import dev.kiln.web.page.*
@param Frame frame
@param ReleasesPage page
!{var links = frame.links();}
!{var source = page.heading().source();}
!{var comparison = page.comparison();}
@template.part.layout(frame = frame, content = @`
  @template.part.heading(links, page.heading(), true)
  @if(page.heading().operations().contains(Operation.APPROVE))
    <p class="banner warn">@template.part.icon(Tone.WARN)<span>A plan waits for approval. <a href="${links.action(source, Operation.APPROVE)}">Review the diff</a></span></p>
  @endif
  @if(page.releases().isEmpty())
    <p class="card empty">This source has had no release. The first render that Kiln begins to apply makes one.</p>
  @else
    <table class="card list">
      <thead><tr><th scope="col">Outcome</th><th scope="col">Release</th><th scope="col">Revision</th><th scope="col">Time</th><th scope="col"><span class="unseen">Links</span></th></tr></thead>
      <tbody>
      @for(var row : page.releases())
        !{var earlier = ReleasesPage.storedBefore(page.releases(), row.release());}
        <tr>
          <td>@template.part.badge(Tone.of(row), row.reason().equals("-") ? "Unknown" : row.reason())</td>
          <td><strong>Release ${row.release()}</strong> @if(row.inForce())<span class="count">in force</span>@endif</td>
          <td data-label="Revision"><code title="${row.revision()}">${Brief.revision(row.revision())}</code></td>
          <td data-label="Time"><time datetime="${row.time()}" title="${row.time()}">${frame.ago(row.time())}</time></td>
          <td class="links">
            @if(!row.stored())
              <span class="muted">not stored</span>
            @elseif(earlier.isPresent())
              <a href="${links.comparison(source, earlier.get(), row.release())}#comparison">Changes since ${earlier.get()}</a>
            @endif
            @if(page.restorable().contains(row.release()))<a href="${links.rollback(source, row.release())}">Roll back to ${row.release()}…</a>@endif
          </td>
        </tr>
      @endfor
      </tbody>
    </table>
  @endif
  @if(comparison != null)
    <section id="comparison">
      <div class="title">
        <h2>From release ${comparison.from()} to ${comparison.to()}</h2>
        <form class="inline actions" action="${links.releases(source)}#comparison">
          @for(var side : new String[] {"From", "To"})
            <label>${side}
              <select name="${side.toLowerCase(java.util.Locale.ROOT)}">
                @for(var row : page.releases())
                  @if(row.stored())<option selected="${row.release() == (side.equals("To") ? comparison.to() : comparison.from())}">${row.release()}</option>@endif
                @endfor
              </select>
            </label>
          @endfor
          <button>Compare</button>
        </form>
      </div>
      @template.part.diff(comparison.diff())
    </section>
  @endif
`)
