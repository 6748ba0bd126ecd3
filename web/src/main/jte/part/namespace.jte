@param dev.kiln.web.page.Links links
<form class="inline" action="${links.home()}">
  <label>Open a namespace <input name="namespace" required autocomplete="off" spellcheck="false"></label>
  <button>Open</button>
</form>
