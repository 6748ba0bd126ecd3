@import dev.kiln.view.status.SourceSummary
@param dev.kiln.web.page.Links links
@param SourceSummary source
@param boolean below
<nav class="crumbs" aria-label="Breadcrumb">
  <a href="${links.home()}">Sources</a>
  <a href="${links.namespace(source.namespace())}">${source.namespace()}</a>
  @if(below)<a href="${links.source(source)}">${source.name()}</a>@endif
</nav>
