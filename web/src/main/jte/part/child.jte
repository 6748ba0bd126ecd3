@import dev.kiln.view.status.*
@import dev.kiln.web.page.*
@param Links links
@param SourceSummary source
<span class="kind">KclSource · ${source.namespace()}@if(source.isRemote()) → ${source.cluster()}@endif</span>
<a class="name" href="${links.source(source)}">${source.name()}</a>
@template.part.badge(Tone.of(source.state()), source.state().text())
@if(!source.revision().isEmpty())<code class="detail">${Brief.revision(source.revision())}</code>@endif
<span class="detail clamp">${source.trouble()}</span>
