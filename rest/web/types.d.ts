// What the routes answer, as far as the page uses it; openapi.yaml has the whole.

type Values = Record<string, number | null>;
type Child = Node | string | null | false | Child[];

interface NominalPhasor {
  code: string;
  degrees: number;
}

interface WiringDetails {
  without_neutral: string[];
  voltages: (NominalPhasor & { nominal: number })[];
  currents: NominalPhasor[];
}

interface Grid {
  wiring: string;
  wiring_details: WiringDetails;
  nominal_voltage: number;
  nominal_current: number;
  nominal_frequency: number;
  voltages: string[];
  currents: string[];
  simulated: boolean;
  /** Sentences on where imported values come from; empty if they were measured. */
  imported: string[];
}

interface Clock {
  time: string;
  local_time: string;
  time_zone: string;
  daylight_saving: boolean;
  reference: string;
  synchronised: boolean;
}

interface Source {
  kind: string;
  name: string;
  station: string;
  sample_rate: number | null;
  bandwidth_hz: number | null;
  flaws: Record<string, number>;
}

interface Status {
  name: string;
  version: string;
  measuring: boolean;
  faults: string[];
  warnings: string[];
  source: Source;
  clock: Clock;
  storage: { bytes: number; room: number };
  grid: Grid;
  confirm_within_s: number | null;
  not_in_force: Record<string, string>;
  push: (Delivery & { name: string; due_files: number; next_attempt: string | null })[];
  alerts: (Delivery & { to: string; queued: number })[];
  mqtt: { connected: boolean; queued: number; error: string | null } | null;
  modbus: { port: number | null; serial: boolean };
  iec61850: { port: number | null; goose: { interface: string; error: string | null } | null };
  iec104: {
    port: number | null;
    connections: number;
    started: number;
    buffered: number;
    lost: number;
  };
}

interface Delivery {
  last_success: string | null;
  error: string | null;
}

/** A row of config/schema. */
interface Setting {
  key: string;
  other_key: string | null;
  group: string;
  help: string;
  type: string;
  unit: string | null;
  minimum: number | null;
  maximum: number | null;
  choices: (string | number)[] | null;
  most_items: number | null;
  may_be_off: boolean;
  required: boolean;
  default: unknown;
  default_rule: string | null;
  role: string;
  secret: boolean;
  fields: Setting[] | null;
}

interface Editor {
  element: HTMLElement;
  /** Undefined if nothing is given. */
  get: () => unknown;
  set: (value: unknown) => void;
  /**
   * Takes what follows the setting's key in a refusal, such as "[0].url: …", or nothing. Returns
   * what it has not shown itself.
   */
  blame: (cause: string) => string;
}

interface GridEvent {
  event_id: string;
  waveform_id: string;
  type: string;
  start: string;
  end: string;
  magnitude: number;
  phases: string[];
  info: string[];
  open: boolean;
  sentence: string;
  end_waveform_id?: string;
  cause?: string;
  phase_jump_deg?: number | null;
  stages?: {
    kind: string;
    offset_s: number;
    duration_s: number;
    magnitude: number;
    phases: string[];
  }[];
  fault?: {
    type: string;
    current_a: number | null;
    clearing_s: number | null;
    distance_km: number | null;
    beyond_transformer: boolean;
  } | null;
  traces?: Record<string, { offsets_s: number[]; values: number[] }>;
}

interface Variable {
  code: string;
  intervals: string[];
  quantity?: string;
  unit?: string;
}

type Columns = Record<string, (number | null)[]>;
type Periodic = Columns & { timestamps1: string[]; timestamps2: string[] };
type Samples = Columns & { timestamps: string[] };

interface Times {
  start: string;
  end: string;
}

interface Recording {
  on: boolean;
  bytes: number;
  stretches: Times[];
  gaps: Times[];
}

interface Curve {
  name: string;
  lower: { up_to_s: number | null; percent: number }[];
  upper: Curve["lower"];
}

interface Compliance {
  standards: { name: string; verdict: string; reason: string }[];
}

interface LoadPeriod extends Times {
  values: Values;
}

interface Meter {
  since: string | null;
  tariff: number;
  energy: Values;
  load_profile: { current: LoadPeriod | null; previous: LoadPeriod | null };
}

interface LogEntry {
  time: string;
  severity: string;
  kind: string;
  sentence: string;
  operator: string;
}

interface Layout {
  period_ns: number;
  nominal_frequency: number;
  channels: { code: string; scale: number }[];
}

interface Context {
  status: () => Status;
  /** The instrument's time, in milliseconds since 1970. */
  now: () => number;
  params: URLSearchParams;
  /** Aborted when the view is left. */
  signal: AbortSignal;
  /** While the function says yes, leaving the view asks first. */
  guard: (hasUnsavedChanges: () => boolean) => void;
}

type View = (context: Context) => Child;

declare const Dygraph: typeof import("dygraphs").default & {
  PLUGINS: unknown[];
  Plugins: { Legend: unknown };
};
