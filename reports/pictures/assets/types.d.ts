// The data that page.go and page_data.go put in the page.

interface Report {
  actors: string[];
  sources: Listing[];
  findings: Finding[];
  /** states[0] is the start. */
  states: State[];
  steps: Step[];
  tasks: Task[];
  texts: string[];
}

interface Listing {
  name: string;
  numbers: number[];
  lines: string[];
  /** The parts of lines that no schedule reached. */
  unreached?: { line: number; from: number; to: number }[];
}

interface Finding {
  kind: string;
  warning: boolean;
  message: string;
  notes: string[];
  cause: string[];
  runs: Run[];
}

interface Run {
  /** The edge to take out of each state. */
  path: number[];
  /** How many of the last steps repeat forever. */
  loop: number;
  replay: string;
  /** What part a step has in the finding, by its index. */
  remarks: Record<number, string>;
  output: string;
}

/** Its numbers are indexes into Report.texts, but for tasks. */
interface State {
  tone: "good" | "bad" | "mixed" | "unknown";
  outlook: number;
  status: number;
  tasks: number[];
  channels: number[];
  cells: number[];
  edges: Edge[];
  partial?: boolean;
}

interface Edge {
  to: number;
  step: number;
}

/** One step, or count of them with no marks. */
interface Step {
  actor: number;
  count: number;
  text: string;
  place: string;
  marks: Mark[];
  output: string;
}

/** An arrow between two actors, or a box on one. */
interface Mark {
  from: number;
  to: number;
  text: string;
  tone: string;
  /** A message that is not received at once has one number in all the marks about it. */
  sends?: number;
  receives?: number;
  loses?: number;
}

interface Task {
  name: string;
  text: string;
  place: string;
  tone: string;
  at?: Spot;
  locals?: string;
}

interface Spot {
  source: number;
  line: number;
  from: number;
  to: number;
}
