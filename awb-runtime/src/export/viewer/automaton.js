// The picture of one component's automaton.

const DRAWN_STATES = 12;

// Every state of a small automaton, and those nearest to the current one of a large automaton.
function statesToDraw(automaton, current, leaving, taken) {
  if (automaton.size <= DRAWN_STATES) return Object.keys(automaton.states).map(Number);
  const near = new Set([taken?.source ?? current, current]);
  for (const state of near) {
    for (const motion of leaving.get(state) ?? []) if (near.size < DRAWN_STATES / 2) near.add(motion.target);
  }
  return [...near];
}

// `taken` is the motion that has just led to the current state, if any. Returns how many states it drew.
function drawAutomaton(svg, automaton, current, taken) {
  automaton.leaving ??= Map.groupBy(Object.values(automaton.motions), motion => motion.source);
  const states = statesToDraw(automaton, current, automaton.leaving, taken);
  const nodes = states.map(state => ({ w: textWidth(shorten(automaton.states[state].name)) + 20, h: 28 }));
  const motions = states.flatMap(state => automaton.leaving.get(state) ?? []).filter(motion => states.includes(motion.target));
  const ends = motion => [states.indexOf(motion.source), states.indexOf(motion.target)];
  const arrows = Map.groupBy(motions, motion => ends(motion).join());
  layOut(nodes, motions.map(ends), { x: 60, y: 70 }, 1.7);

  svg.replaceChildren();
  const [arrowLayer, labelLayer] = [0, 1].map(() => draw(svg, "g"));
  for (const parallel of arrows.values()) {
    const [a, b] = ends(parallel[0]), [from, to] = [nodes[a], nodes[b]];
    const bend = a === b ? 26 : clearBend(from, to, arrows.has([b, a].join()) ? 26 : 0, nodes);
    const points = curve(from, to, bend, 1), lit = parallel.includes(taken) ? "fired" : "";
    drawArrow(arrowLayer, points, `motion ${lit}`, lit);
    const lines = parallel.slice(0, parallel.length > 3 ? 2 : 3).map(motion => shorten(motion.label, 30));
    if (parallel.length > 3) lines.push(`and ${parallel.length - 2} more`);
    // A label stands on the outside of its curve, or on a straight arrow.
    const middle = middleOf(points), out = { x: middle.x - (from.x + to.x) / 2, y: middle.y - (from.y + to.y) / 2 };
    const length = bend === 0 ? Infinity : Math.hypot(out.x, out.y);
    const x = middle.x + (out.x / length) * Math.max(...lines.map(textWidth)) * 0.48;
    const y = middle.y + (out.y / length) * (7 * lines.length + 3);
    lines.forEach((line, i) => draw(labelLayer, "text", { class: "label", x, y: y + 14 * i - 7 * (lines.length - 1) }, line));
  }
  states.forEach((state, i) => {
    const node = nodes[i], { name, terminal } = automaton.states[state], box = drawBox(svg, node, 14);
    box.classList.toggle("current", state === current);
    if (terminal) draw(box, "rect", { x: 3 - node.w / 2, y: 3 - node.h / 2, width: node.w - 6, height: node.h - 6, rx: 11 });
    draw(box, "text", {}, shorten(name));
    draw(box, "title", {}, name);
    const corner = { x: 8 - node.w / 2, y: -node.h / 2 };
    if (state === automaton.initial) drawArrow(box, [{ x: corner.x - 13, y: corner.y - 13 }, corner], "motion", "");
  });
  fitView(svg, 1.1);
  return states.length;
}

