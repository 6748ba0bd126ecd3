@import dev.kiln.web.page.*
@param Links links
@param OverviewPage page
!{var overview = page.overview();}
!{var filter = overview.filter();}
<form id="filters" class="filters" action="${links.home()}" role="search">
  <label class="grow">Search <input id="search" type="search" name="q" value="${filter.search()}" placeholder="Name, revision or message" autocomplete="off" spellcheck="false" aria-keyshortcuts="/"></label>
  <label>Namespace
    <select name="namespace">
      <option value="">All</option>
      @for(var namespace : overview.namespaces())
        <option selected="${namespace.equals(filter.namespace())}">${namespace}</option>
      @endfor
    </select>
  </label>
  <label>Cluster
    <select name="cluster">
      <option value="">All</option>
      @for(var cluster : overview.clusters())
        <option selected="${cluster.equals(filter.cluster())}">${cluster}</option>
      @endfor
    </select>
  </label>
  <button>Filter</button>
  @if(filter.state() != null)<input type="hidden" name="state" value="${filter.state().slug()}">@endif
</form>
<nav class="chips" aria-label="Filter by state">
  <a href="${links.overview(filter.withState(null))}" aria-current="${filter.state() == null ? "true" : null}">All <span class="count">${page.inAnyState()}</span></a>
  @for(var state : overview.states().entrySet())
    <a id="state-${state.getKey().slug()}" href="${links.overview(filter.withState(state.getKey()))}" aria-current="${filter.state() == state.getKey() ? "true" : null}">@template.part.icon(Tone.of(state.getKey()))${state.getKey().text()} <span class="count">${state.getValue()}</span></a>
  @endfor
</nav>
