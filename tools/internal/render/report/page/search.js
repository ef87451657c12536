// Finding a node or link by its ID, or by that of something that a design adds there.

const mostMatches = 8;
const searchIndex = [
  ...data.sites.map((site) => ({ id: site.id, label: siteName(site), site })),
  ...new Map(data.works.filter((work) => work.adds && work.adds !== sites.get(work.site).id).map((work) => {
    const site = sites.get(work.site);
    return [`${work.adds} ${site.key}`, { id: work.adds, label: `${work.adds}, at ${siteName(site)}`, site }];
  })).values(),
];

// Returns the entries with that very ID, then those that start with it, then those that hold it, in any case.
function search(query) {
  const wanted = query.toLowerCase();
  const tests = [
    (id) => id === query,
    (id) => id.toLowerCase() === wanted,
    (id) => id.toLowerCase().startsWith(wanted),
  ];
  const rank = ({ id }) => [...tests.map((test) => test(id)), true].indexOf(true);
  return searchIndex.filter(({ id }) => id.toLowerCase().includes(wanted)).sort((a, b) => rank(a) - rank(b));
}

function setUpSearch() {
  const [input, found] = [byId("query"), byId("found")];
  const close = () => found.replaceChildren();
  const take = (entry) => {
    close();
    pinAndShow(entry.site);
  };
  const offer = () => {
    const query = input.value.trim();
    const matches = query ? search(query) : [];
    fill(found, matches.slice(0, mostMatches).map((entry) => {
      const button = html("button", {}, entry.label);
      button.addEventListener("click", () => {
        byId("map").focus({ preventScroll: true });
        take(entry);
      });
      return button;
    }));
    if (query && matches.length === 0) found.append(html("span", {}, `No ID holds “${query}”.`));
    return matches;
  };
  input.addEventListener("input", offer);
  byId("search").addEventListener("submit", (event) => {
    event.preventDefault();
    const [first, second] = offer();
    if (first && first.id === second?.id) pinAndShow(first.site); // a node and a link share the ID: keep both on offer
    else if (first) take(first);
  });
  onKeys(input, { ArrowDown: () => found.firstChild?.focus(), Escape: close });
  onKeys(found, {
    ArrowDown: ({ target }) => target.nextSibling?.focus(),
    ArrowUp: ({ target }) => (target.previousSibling ?? input).focus(),
    Escape: () => { input.focus(); close(); },
  });
  byId("map").addEventListener("pointerdown", close);
}
