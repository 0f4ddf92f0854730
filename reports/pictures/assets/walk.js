/** The reader's place: a path from the start, of which `at` steps are taken. */
class Walk {
  /** @param {Report} report */
  constructor(report) {
    this.report = report;
    /** @type {number[]} */
    this.path = [];
    this.at = 0;
    /** The index of the finding that is open, or -1. */
    this.finding = -1;
    /** Whether the steps to come, and what can become of them, are kept from the audience. */
    this.hidesFuture = false;
  }

  /** The edges of the path, up to the first that does not exist. */
  edges() {
    /** @type {Edge[]} */
    const edges = [];
    for (const index of this.path) {
      const edge = this.report.states[edges.at(-1)?.to ?? 0].edges[index];
      if (!edge) break;
      edges.push(edge);
    }
    return edges;
  }

  /** The state after so many edges. */
  state(at = this.at) {
    return this.report.states[this.edges()[at - 1]?.to ?? 0];
  }

  /** The run of the open finding that the path is, if any. */
  run() {
    return this.report.findings[this.finding]?.runs.find((run) => run.path.join() === this.path.join());
  }

  /**
   * @param {number} finding
   * @param {number} run
   */
  open(finding, run) {
    this.finding = finding;
    this.path = [...(this.report.findings[finding]?.runs[run]?.path ?? [])];
    this.at = 0;
  }

  /** @param {number} at */
  go(at) {
    this.at = Math.max(0, Math.min(at, this.path.length));
  }

  /**
   * Takes a step. Leaving the path forgets the rest of it.
   * @param {number} index
   */
  choose(index) {
    if (!this.state().edges[index]) return;
    if (this.path[this.at] !== index) this.path = [...this.path.slice(0, this.at), index];
    this.at++;
  }

  forward() {
    this.choose(this.path[this.at] ?? 0);
  }

  /** Goes to the end of the path, and on while there is a new state to go to. */
  finish() {
    this.at = this.path.length;
    if (this.run()) return;
    const seen = new Set([0, ...this.edges().map((edge) => edge.to)]);
    for (let state = this.state(); ; this.at++) {
      const index = state.edges.findIndex((edge) => !seen.has(edge.to));
      if (index < 0) return;
      seen.add(state.edges[index].to);
      this.path.push(index);
      state = this.report.states[state.edges[index].to];
    }
  }

  link() {
    return `#finding=${this.finding + 1}&path=${this.path.join(".")}&at=${this.at}`;
  }

  /**
   * Restores as much of a link as fits this page.
   * @param {string} link
   */
  restore(link) {
    const fields = new URLSearchParams(link.slice(1));
    const path = fields.get("path");
    if (path === null) {
      this.open(this.report.findings.length > 0 ? 0 : -1, 0);
      return;
    }
    const finding = Number(fields.get("finding")) - 1;
    this.finding = this.report.findings[finding] ? finding : -1;
    this.path = path === "" ? [] : path.split(".").map(Number);
    this.path.length = this.edges().length;
    this.go(Math.trunc(Number(fields.get("at"))) || 0);
  }
}
