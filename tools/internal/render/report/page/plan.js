// What a design has built by a stage, and how two designs differ. Nothing here touches the page.

for (const list of [data.sites, data.works]) list.forEach((item, order) => { item.order = order; });

// A site is a place that can be pinned: a node, a link, or a pipe that only a design has.
const sites = new Map(data.sites.map((site) => [site.key, site]));
const nodeSites = data.sites.filter((site) => site.key.startsWith("node:"));
const linkSites = data.sites.filter((site) => site.key.startsWith("link:"));
const siteName = (site) => `${site.kind} ${site.id}`;

const isStaged = data.stages.length > 1;

// Returns the stages that lead to one, the first first.
const pathTo = (stage) => (stage < 0 ? [] : [...pathTo(data.stages[stage].parent), stage]);

const allWorksOf = (design) => design.works.map((work) => data.works[work]);

function worksBy(design, stage) {
  const path = pathTo(stage);
  return allWorksOf(design).filter((work) => path.includes(work.stage));
}

// Returns the network as it stands at a stage: its works, the links that are as the model has them, and its nodes.
function standing(design, stage) {
  const works = worksBy(design, stage);
  const lastInPlace = new Map(works.filter((work) => work.inPlace).map((work) => [work.site, work]));
  const isNew = new Set(allWorksOf(design).filter((work) => work.isNew).map((work) => work.site));
  const absent = new Set(data.stages[stage].absent);
  const isThere = (link) => !link.isCandidate && !isNew.has(link.key) && !link.ends.some((node) => absent.has(node));
  return {
    works: works.filter((work) => !work.inPlace || lastInPlace.get(work.site) === work),
    links: linkSites.filter((link) => isThere(link) && !lastInPlace.has(link.key)),
    nodes: nodeSites.filter((_, node) => !absent.has(node)),
  };
}

// Returns a row for each stage and site at which two designs differ: the works of either, and what ours costs more.
function differences(design, other, stage) {
  const rows = new Map();
  const add = (side, works, shared) => {
    for (const work of works.filter((work) => !shared.has(work))) {
      const key = `${work.stage} ${work.site}`;
      if (!rows.has(key)) rows.set(key, { stage: work.stage, site: work.site, ours: [], theirs: [] });
      rows.get(key)[side].push(work);
    }
  };
  const [ours, theirs] = [worksBy(design, stage), worksBy(other, stage)];
  add("ours", ours, new Set(theirs));
  add("theirs", theirs, new Set(ours));
  return [...rows.values()]
    .map((row) => ({ ...row, cost: sum(row.ours, "cost") - sum(row.theirs, "cost") }))
    .sort((a, b) => a.stage - b.stage || sites.get(a.site).order - sites.get(b.site).order);
}

const reasonFor = (design, work) => design.reasons?.[design.works.indexOf(work.order)];

const workText = (work) => [work.action, work.size].filter(Boolean).join(" ");
