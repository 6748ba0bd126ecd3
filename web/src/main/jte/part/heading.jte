@import dev.kiln.web.page.*
@param Links links
@param Heading heading
@param boolean releases
!{var source = heading.source();}
@template.part.crumbs(links, source, false)
<div class="title">
  <h1>${source.name()}</h1>
  @template.part.badge(Tone.of(source.state()), source.state().text())
  <nav class="actions" aria-label="Actions">
    @for(var operation : heading.operations())
      !{var urgent = heading.maySteer() && operation.isAwaited();}
      <a id="do-${operation.slug()}" class="${urgent ? "button primary" : "button"}" href="${links.action(source, operation)}">${operation.text()}…</a>
    @endfor
  </nav>
</div>
@if(!heading.maySteer())
  <p class="muted">You can look, but you may not act on this source: that takes the right to <code>patch</code> it.</p>
@endif
<nav class="tabs" aria-label="Pages of this source">
  <a href="${links.source(source)}" aria-current="${releases ? null : "page"}">Status</a>
  <a href="${links.releases(source)}" aria-current="${releases ? "page" : null}">Releases</a>
</nav>
