@import dev.kiln.view.action.Operation
@import dev.kiln.view.status.*
@import dev.kiln.web.page.*
@param Frame frame
@param SourcePage page
!{var links = frame.links();}
!{var source = page.heading().source();}
!{var advice = Advice.of(source);}
!{var facts = page.facts();}
@template.part.layout(frame = frame, content = @`
  @template.part.heading(links, page.heading(), false)
  <section id="state" class="card state ${Tone.of(source.state()).css()}" aria-label="State">
    <p class="sentence">@template.part.prose(advice.sentence())</p>
    @if(!advice.remedy().isEmpty())<p><strong>What to do:</strong> @template.part.prose(advice.remedy())</p>@endif
    <p class="message muted"><code>${source.ready().reason()}</code> ${source.ready().message()}</p>
    @for(var remark : source.remarks())
      <p class="message muted"><code>${remark.type()}</code> ${remark.message()}</p>
    @endfor
    <dl class="facts">
      <div><dt>Program</dt><dd>${facts.origin()}@if(!facts.path().isEmpty()) · ${facts.path()}@endif</dd></div>
      <div><dt>Applied revision</dt><dd>@if(source.revision().isEmpty())none@else<code title="${source.revision()}">${Brief.revision(source.revision())}</code>@endif</dd></div>
      @if(!facts.attempted().isEmpty() && !facts.attempted().equals(source.revision()))
        <div><dt>Latest revision</dt><dd><code title="${facts.attempted()}">${Brief.revision(facts.attempted())}</code></dd></div>
      @endif
      @if(!source.inForce().isEmpty())<div><dt>In force</dt><dd>${source.inForce()}</dd></div>@endif
      <div><dt>Destination</dt><dd title="${facts.server()}">${source.cluster()} · ${source.targetNamespace()}</dd></div>
      <div><dt>Service account</dt><dd>${facts.account()}</dd></div>
      @if(source.parent().matches("[^/@]+/[^/@]+"))
        !{var parent = source.parent().split("/", 2);}
        <div><dt>Rendered by</dt><dd><a href="${links.source(parent[0], parent[1])}">${source.parent()}</a></dd></div>
      @endif
    </dl>
  </section>

  <section id="errors">
    @if(!page.errors().problems().isEmpty())
      <h2>${page.errors().problems().stream().anyMatch(problem -> problem.error()) ? "Errors" : "Warnings"}</h2>
      @if(page.quoting())
        @template.part.loading("Fetching the source text…")
      @elseif(!page.errors().gap().isEmpty())
        @template.part.note("the source text is not shown: " + page.errors().gap())
      @endif
      @for(var problem : page.errors().problems())
        <div class="card problem">
          <p>@template.part.badge(problem.error() ? Tone.BAD : Tone.WARN, problem.error() ? "Error" : "Warning") <code class="muted">${problem.remark().place()}</code></p>
          <p class="message">${problem.remark().message()}</p>
          @template.part.excerpt(problem.remark().excerpt())
          @for(var note : problem.notes())
            <p class="muted"><code>${note.place()}</code> ${note.message()}</p>
            @template.part.excerpt(note.excerpt())
          @endfor
        </div>
      @endfor
    @endif
  </section>

  <section id="plan">
    @if(page.plan() != null)
      <h2>The plan that waits</h2>
      @template.part.diff(page.plan())
      @if(page.heading().operations().contains(Operation.APPROVE))
        <p><a class="button" href="${links.action(source, Operation.APPROVE)}">Review the diff</a></p>
      @endif
    @endif
  </section>

  <section id="order">
    @if(!page.chain().steps().isEmpty())
      <h2>Order of sources</h2>
      @template.part.chain(links, page.chain(), source.key())
    @endif
  </section>

  <section id="objects">
    <h2>Objects</h2>
    @if(page.rollout() == null)
      @template.part.loading("Reading the objects…")
    @elseif(page.rollout().waves().isEmpty())
      <p class="card empty">This source has no objects.</p>
    @else
      @template.part.rollout(links, page.rollout())
    @endif
  </section>

  <section id="events">
    <h2>Events</h2>
    @if(page.events() == null)
      <p class="card empty">You may not list the Events of this namespace.</p>
    @elseif(page.events().isEmpty())
      <p class="card empty">There are no recent Events.</p>
    @else
      @template.part.events(frame, page.events())
    @endif
  </section>
`)
