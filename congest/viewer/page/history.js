// A story holds only what changes at each step. This works out the whole state at each.

/**
 * One message on one link. `sent`, `arrives` and `handled` are steps; the last two may never come.
 * @typedef {{from: number, to: number, content: Sent, sent: number, arrives: number, handled: number,
 *            putOff: boolean}} Message
 */

/**
 * @typedef {object} Frame
 * @property {(NodeView | null)[]} views Null until a node first runs.
 * @property {Map<number, number>} colours For each cluster of two nodes or more.
 * @property {number} messages How many have been sent so far.
 * @property {number} bits
 */

/** @param {Ends} ends */
function edgeKey([a, b]) {
  return a < b ? `${a}-${b}` : `${b}-${a}`;
}

/**
 * A cluster keeps its colour for as long as its label lasts, and a new one takes the colour least in use. Two
 * clusters share a colour only while there are too few to go round.
 * @param {(NodeView | null)[]} views
 * @param {Map<number, number>} before
 */
function colourClusters(views, before) {
  const seen = new Set();
  /** @type {Set<number>} */
  const shared = new Set();
  for (const view of views) {
    if (view && view.cluster !== null) (seen.has(view.cluster) ? shared : seen).add(view.cluster);
  }
  const kept = [...before].filter(([cluster]) => shared.has(cluster));
  const colours = new Map(shared.size > COLOURS.length ? kept
    : kept.filter(([, colour], i) => kept.findIndex((other) => other[1] === colour) === i));
  const uses = COLOURS.map((_, colour) => [...colours.values()].filter((each) => each === colour).length);
  for (const cluster of shared) {
    if (colours.has(cluster)) continue;
    const colour = uses.indexOf(Math.min(...uses));
    colours.set(cluster, colour);
    uses[colour] += 1;
  }
  return colours;
}

class RunHistory {
  /**
   * @param {GraphData} graph
   * @param {Run} run
   * @param {Story} story
   */
  constructor(graph, run, story) {
    this.graph = graph;
    this.run = run;
    this.steps = story.steps;
    this.wrongStep = story.wrongStep;
    this.last = story.steps.length - 1;
    this.lockstep = run.model !== "async";
    this.weights = new Map(graph.edges.map(([low, high, weight]) => [edgeKey([low, high]), weight]));
    this.minimum = new Set(graph.minimum.map(edgeKey));
    this.glossary = new Map(run.glossary);
    /** @type {Frame[]} */
    this.frames = [];
    /** @type {Message[]} */
    this.messages = [];
    /** @type {{ends: Ends, step: number}[]} */
    this.choices = [];
    /** @type {Map<number, {ends: Ends, guardian: number, step: number}[]>} By round. */
    this.appointments = new Map();
    /** @type {Set<string>} */
    this.roles = new Set();
    story.steps.forEach((step, index) => this.add(step, index));
  }

  /**
   * @param {Step} step
   * @param {number} index
   */
  add(step, index) {
    const before = this.frames[index - 1] ||
      { views: this.graph.labels.map(() => null), colours: new Map(), messages: 0, bits: 0 };
    const views = before.views.slice();
    for (const view of step.changes) {
      views[view.node] = view;
      for (const role of rolesOf(view)) this.roles.add(role);
    }
    for (const ends of step.choices) this.choices.push({ ends, step: index });
    for (const [a, b, guardian] of step.list || []) {
      const earlier = this.appointments.get(step.clock) || [];
      if (guardian !== null) this.appointments.set(step.clock, [...earlier, { ends: [a, b], guardian, step: index }]);
    }

    let bits = before.bits;
    const arrives = this.lockstep ? index + 1 : Infinity;
    for (const content of step.sent || []) {
      for (const to of content.to) {
        this.messages.push({ from: content.from, to, content, sent: index, arrives, handled: arrives, putOff: false });
        bits += content.bits;
      }
    }
    if (step.arrival !== undefined) Object.assign(this.messages[step.arrival], { arrives: index, handled: index });
    for (const [message, putOff] of step.offers || []) {
      Object.assign(this.messages[message], putOff ? { putOff, handled: Infinity } : { handled: index });
    }
    this.frames.push({ views, colours: colourClusters(views, before.colours), messages: this.messages.length, bits });
  }

  /**
   * The messages on their links at a step, with the one that has just arrived.
   * @param {number} index
   */
  travelling(index) {
    const first = this.lockstep && index > 0 ? this.frames[index - 1].messages : 0;
    return this.messages.slice(first, this.frames[index].messages).filter((message) => message.arrives >= index);
  }

  /**
   * The messages that have been put off, and not yet handled.
   * @param {number} index
   */
  waiting(index) {
    return this.messages.filter((message) => message.putOff && message.arrives <= index && message.handled > index);
  }

  /**
   * All that share a message's budget: in a round, everything on its link.
   * @param {Message} message
   */
  sharingLink(message) {
    if (!this.lockstep) return [message];
    return this.travelling(message.sent).filter(({ from, to }) => from === message.from && to === message.to);
  }

  /**
   * The edges that have been given a guardian: by this step's list, or by all the lists of its round.
   * @param {number} index
   */
  guarded(index) {
    const [step, before] = [this.steps[index], this.steps[index - 1]];
    // A round that is split ends on a later clock than its lists have.
    const listing = step.kind === "round" && before.list ? before : step;
    const all = (listing.list && this.appointments.get(listing.clock)) || [];
    return all.filter((each) => each.step === index || listing !== step);
  }

  /**
   * The arrows and rejections that stand at a step, each from the node that made it.
   * @param {number} index
   */
  marksAt(index) {
    /** @type {{ends: Ends, name: string}[][]} */
    const arrows = this.graph.labels.map(() => []);
    /** @type {Ends[][]} */
    const rejections = this.graph.labels.map(() => []);
    for (const { marks = [] } of this.steps.slice(0, index + 1)) {
      for (const [kind, node, other, name] of marks) {
        if (kind === "arrow") arrows[node] = other === node ? [] : [{ ends: [node, other], name }];
        else if (other === node) rejections[node] = [];
        else rejections[node].push([node, other]);
      }
    }
    return { arrows: arrows.flat(), rejections: rejections.flat() };
  }

  /**
   * The steps of the procedure that is inspecting edges at this step, if there is one.
   * @param {number} index
   */
  inspectionSteps(index) {
    const { inspection, node, clock } = this.steps[index];
    if (!inspection) return [];
    return upTo(this.steps.length).filter((i) =>
      this.steps[i].inspection && this.steps[i].node === node && this.steps[i].clock === clock);
  }

  /**
   * How the edge that a step inspects is drawn.
   * @param {number} index
   */
  verdictClass(index) {
    const { edge, verdict } = /** @type {Inspection} */ (this.steps[index].inspection);
    return verdict === "joined" && this.isWrong(edge) ? "joined wrong" : verdict;
  }

  /**
   * The edges that this step's procedure has merged so far.
   * @param {number} index
   */
  joins(index) {
    return this.inspectionSteps(index).filter((i) => i <= index).flatMap((i) => {
      const { edge, verdict } = /** @type {Inspection} */ (this.steps[i].inspection);
      return verdict === "joined" ? [edge] : [];
    });
  }

  /**
   * The clock at a step that may never come.
   * @param {number} index
   */
  clockAt(index) {
    return index > this.last ? Infinity : this.steps[index].clock;
  }

  /** @param {number} index */
  clusterCount(index) {
    const labels = this.frames[index].views.map((view, node) =>
      view && view.cluster !== null ? view.cluster : -1 - node);
    return new Set(labels).size;
  }

  /** @param {Ends} ends */
  isWrong(ends) {
    return this.run.seeksMinimum && !this.minimum.has(edgeKey(ends));
  }

  /** @param {Ends} ends */
  weight(ends) {
    return this.weights.get(edgeKey(ends)) || "";
  }

  /** @param {Ends} ends */
  edgeName(ends) {
    return ends.map((node) => shortened(this.graph.labels[node], 12)).join("-");
  }

  /** @param {Message} message */
  typeName(message) {
    return this.run.formats[message.content.type].name;
  }
}

/** @param {NodeView | null} view */
function rolesOf(view) {
  return view ? view.role.split(" ").filter(Boolean) : [];
}
