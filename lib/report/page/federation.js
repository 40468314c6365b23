// The processes of a run, who sends to whom, and where the wall time went.

// Federates of one kind share a box once there are too many to draw apart.
function wiring(federates) {
  const groupOf = (federate) => (federates.length > 8 ? federate.kind || "plug-in" : federate.name);
  const byName = new Map(federates.map((federate) => [federate.name, groupOf(federate)]));
  const groups = [...new Set(byName.values())];
  const centre = (group) => {
    const angle = (2 * Math.PI * groups.indexOf(group)) / groups.length;
    return [280 - 200 * Math.cos(angle), 140 - 120 * Math.sin(angle)];
  };
  const links = new Map(federates.flatMap((federate) => (federate.sends ?? []).map(({ to }) =>
    [groupOf(federate), byName.get(to)])).filter(([from, to]) => to && from !== to).map((link) => [link.join("\n"), link]));
  const [halfWidth, halfHeight] = [66, 16];
  const link = ([from, to]) => {
    const [[x0, y0], [x1, y1]] = [centre(from), centre(to)];
    const inside = Math.min((halfWidth + 3) / Math.abs(x1 - x0), (halfHeight + 3) / Math.abs(y1 - y0));
    const [dx, dy] = [(x1 - x0) * inside, (y1 - y0) * inside];
    return svg("line", { x1: x0 + dx, y1: y0 + dy, x2: x1 - dx, y2: y1 - dy, stroke: "#7a838e", "marker-end": "url(#tip)" });
  };
  const box = (group) => {
    const [x, y] = centre(group);
    const count = federates.filter((federate) => groupOf(federate) === group).length;
    return [svg("rect", { x: x - halfWidth, y: y - halfHeight, width: 2 * halfWidth, height: 2 * halfHeight, rx: 6, fill: "#eef3fb", stroke: COLOURS.band }),
      svg("text", { x, y: y + 5, "text-anchor": "middle" }, group.slice(0, 14), count > 1 && ` × ${count}`)];
  };
  return svg("svg", { class: "wiring", viewBox: "0 0 560 280", role: "img", "aria-label": "Who sends to whom, as in the table below" },
    svg("marker", { id: "tip", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 9, markerHeight: 9, orient: "auto" },
      svg("path", { d: "M0 0l8 4-8 4z", fill: "#545d68" })),
    [...links.values()].map(link), groups.map(box));
}

function federateRow({ name, kind, pid, host, restarts, rounds, messages, busy_s, wall_share, sends = [] }) {
  const targets = [...new Set(sends.map(({ to }) => to))];
  const share = Math.min(wall_share ?? 0, 1);
  return [el("b", name), kind || "plug-in",
    [el("span.bar", el("i", { style: `width:${100 * share}%` })), `${number(busy_s ?? 0, 2)} s, ${number(100 * share)} %`],
    number(messages ?? 0), number(rounds ?? 0),
    known(pid) ? `${pid} on ${host}${restarts ? `, ${plural(restarts, "restart")}` : ""}` : "absent",
    targets.slice(0, 6).join(", ") + (targets.length > 6 ? ` and ${targets.length - 6} more` : "") || "–"];
}

function showFederation({ federates = [] }) {
  const total = (member) => federates.reduce((sum, federate) => sum + (federate[member] ?? 0), 0);
  const processes = new Set(federates.filter(({ pid }) => known(pid)).map(({ pid, host }) => `${pid} ${host}`)).size;
  const busiest = [...federates].sort((a, b) => b.busy_s - a.busy_s);
  fill("federation", federates.length > 0 && section("Federation", el("div.card",
    el("p", `${plural(federates.length, "federate")} in ${processes} process${processes === 1 ? "" : "es"}, with `,
      `${plural(total("messages"), "message")} in ${plural(total("rounds"), "round")}.`),
    federates.some(({ sends }) => sends) && wiring(federates),
    table("Federates", ["Federate", "Kind", "Wall time", "Messages", "Rounds", "Process", "Sends to"], busiest.map(federateRow)),
    el("p.soft", "Wall time is how long the coordinator awaited each federate, until the results were written. ",
      "Federates work side by side, so the shares need not add up to 100 %."))));
}
