@import dev.kiln.view.fleet.*
@import dev.kiln.view.status.*
@import dev.kiln.web.page.*
@param Frame frame
@param OverviewPage page
!{var links = frame.links();}
!{var overview = page.overview();}
!{var all = overview.all();}
@template.part.layout(frame = frame, content = @`
  <div class="title"><h1>Sources</h1></div>
  <div>
    @if(all.freshness() instanceof Freshness.Disconnected lost)
      <p class="banner bad" role="alert">@template.part.icon(Tone.BAD)<span><strong>Disconnected from the cluster.</strong> This list is as it was ${frame.age(lost.since())} ago, and Kiln keeps trying. <span class="muted">(${lost.why()})</span></span></p>
    @elseif(all.freshness() instanceof Freshness.Polled)
      @template.part.note("you may list sources but not watch them, so changes appear some seconds late")
    @endif
  </div>
  @if(all.freshness() instanceof Freshness.Loading)
    @template.part.loading("Loading the sources…")
  @elseif(all.sources().isEmpty())
    <div class="card empty">
      <h2>There is no KclSource @if(all.scope().isEmpty())in this cluster@else in ${String.join(" or ", all.scope())}@endif</h2>
      <p>Make one from a program's folder, and it appears here:</p>
      <p><code>kiln pack DIR --name app | kubectl apply -f -</code></p>
    </div>
  @else
    @template.part.filters(links, page)
    @if(overview.rows().isEmpty())
      <div class="card empty">
        <h2>No source matches</h2>
        <p><a href="${links.home()}">Clear the search and the filters</a></p>
      </div>
    @else
      <table class="card list sources">
        <thead><tr><th scope="col">State</th><th scope="col">Source</th><th scope="col">Revision</th><th scope="col">Destination</th><th scope="col">Age</th></tr></thead>
        <tbody>
        @for(var source : overview.rows())
          <tr>
            <td>@template.part.badge(Tone.of(source.state()), source.state().text())</td>
            <td>
              <a class="row" href="${links.source(source)}"><span class="muted">${source.namespace()}/</span>${source.name()}</a>
              <span class="detail clamp">${source.trouble()}</span>
            </td>
            <td data-label="Revision">@if(source.revision().isEmpty())<span class="muted">none applied</span>@else<code title="${source.revision()}">${Brief.revision(source.revision())}</code>@endif</td>
            <td data-label="Destination">${source.cluster()} <span class="muted">· ${source.targetNamespace()}</span></td>
            <td data-label="Age"><time datetime="${source.created().toString()}" title="${source.created().toString()}">${frame.age(source.created())}</time></td>
          </tr>
        @endfor
        </tbody>
      </table>
      @if(overview.pages() > 1)
        !{int at = overview.filter().page();}
        <nav class="pager" aria-label="Pages">
          <span class="muted">${page.firstRow()} to ${page.firstRow() + overview.rows().size() - 1} of ${overview.matching()}</span>
          @if(at > 1)<a class="button" rel="prev" href="${links.overview(overview.filter().withPage(at - 1))}">Previous</a>@endif
          @if(at < overview.pages())<a class="button" rel="next" href="${links.overview(overview.filter().withPage(at + 1))}">Next</a>@endif
        </nav>
      @endif
    @endif
  @endif
  @if(!all.scope().isEmpty())
    <div id="scope" class="scope">
      <p class="muted">Only ${String.join(", ", all.scope())} ${all.scope().size() == 1 ? "is" : "are"} shown.</p>
      @template.part.namespace(links)
    </div>
  @endif
`)
